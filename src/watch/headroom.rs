//! How many more bytes the system would give this process. Only Linux tells; elsewhere there
//! seems to be no end, and a reservation that fails is the only sign.

use std::fs::File;
use std::io::Read;
use std::path::Path;

/// Under the limits that `ulimit -v` and `ulimit -d` set. Beyond them, an allocation fails.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub(super) fn address_space() -> usize {
    // Each limit, and the column of `statm` that counts its pages.
    let rooms = [(libc::RLIMIT_AS, 0), (libc::RLIMIT_DATA, 5)].map(|(resource, column)| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: `getrlimit` writes only the struct that it is given, and `sysconf` nothing.
        let page = unsafe {
            libc::getrlimit(resource, &raw mut limit);
            libc::sysconf(libc::_SC_PAGESIZE)
        };
        if limit.rlim_cur == libc::RLIM_INFINITY {
            return None;
        }
        let pages: usize =
            read("/proc/self/statm".as_ref(), |text| text.split(' ').nth(column)?.parse().ok())?;
        Some(usize::try_from(limit.rlim_cur).ok()?.saturating_sub(pages * page as usize))
    });
    rooms.into_iter().flatten().min().unwrap_or(usize::MAX)
}

#[cfg(not(target_os = "linux"))]
pub(super) fn address_space() -> usize {
    usize::MAX
}

/// Whether the allocator still holds so many free bytes, which the system counts as used.
pub(super) fn is_in_heap(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let is_free = probe.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(&probe);
    is_free
}

/// In the machine and in the cgroups of the process. Beyond that, the kernel kills it. Once
/// `enough` is found, the answer may be too low.
pub(super) fn physical(enough: usize) -> usize {
    let room = || machine().into_iter().chain(cgroups(enough)).min().unwrap_or(usize::MAX);
    match room() {
        plenty if plenty >= enough => plenty,
        _ => {
            return_free_pages();
            room()
        }
    }
}

/// What earlier work has freed may still count as used.
#[allow(unsafe_code)]
fn return_free_pages() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it takes no pointer, and touches only free memory.
    unsafe {
        libc::malloc_trim(0);
    }
}

fn machine() -> Option<usize> {
    read("/proc/meminfo".as_ref(), |text| {
        Some((field(text, "MemAvailable:")? + field(text, "SwapFree:")?).saturating_mul(1024))
    })
}

/// The names that a version of cgroups has for its files and figures.
struct Cgroups {
    /// The controllers in its line of `/proc/self/cgroup` include this one.
    controller: &'static str,
    root: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// Cached files, which count as used, and which the kernel drops before it kills.
    cache: [&'static str; 2],
}

const VERSIONS: [Cgroups; 2] = [
    Cgroups {
        controller: "memory",
        root: "/sys/fs/cgroup/memory",
        limit: "memory.limit_in_bytes",
        usage: "memory.usage_in_bytes",
        cache: ["total_inactive_file", "total_active_file"],
    },
    Cgroups {
        controller: "",
        root: "/sys/fs/cgroup",
        limit: "memory.max",
        usage: "memory.current",
        cache: ["inactive_file", "active_file"],
    },
];

fn cgroups(enough: usize) -> Option<usize> {
    read("/proc/self/cgroup".as_ref(), |listing| {
        VERSIONS.iter().find_map(|version| version.room(version.root.as_ref(), listing, enough))
    })
}

impl Cgroups {
    /// The least room in the group of the process and in those above it. A container sees its own
    /// group as the root.
    fn room(&self, root: &Path, listing: &str, enough: usize) -> Option<usize> {
        let own = listing.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(":/")?;
            controllers.split(',').any(|name| name == self.controller).then_some(Path::new(path))
        })?;
        own.ancestors().filter_map(|group| self.room_in(&root.join(group), enough)).min()
    }

    fn room_in(&self, group: &Path, enough: usize) -> Option<usize> {
        let number = |name| read(&group.join(name), |text| text.trim().parse::<usize>().ok());
        let (limit, usage) = (number(self.limit)?, number(self.usage)?);
        if limit.saturating_sub(usage) >= enough {
            return Some(limit - usage);
        }
        let cached = |text: &str| self.cache.iter().map(|key| field(text, key)).sum();
        let cached = read(&group.join("memory.stat"), cached).unwrap_or(0);
        Some(limit.saturating_sub(usage.saturating_sub(cached)))
    }
}

/// Reads a short file of the kernel's, without allocating for it.
fn read<T>(path: &Path, parse: impl FnOnce(&str) -> Option<T>) -> Option<T> {
    let mut buffer = [0; 4096];
    let length = File::open(path).ok()?.read(&mut buffer).ok()?;
    parse(std::str::from_utf8(&buffer[..length]).ok()?)
}

/// The number after `key` at the start of a line.
fn field(text: &str, key: &str) -> Option<usize> {
    let mut lines = text.lines().map(str::split_ascii_whitespace);
    lines.find_map(|mut words| (words.next()? == key).then(|| words.next()?.parse().ok())?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_cgroup_counts_without_its_cached_files() {
        for (version, listing) in VERSIONS.iter().zip(["5:cpu:/x\n4:memory:/a/b\n", "0::/a/b\n"]) {
            let root = tempfile::tempdir().unwrap();
            let [inactive, active] = version.cache;
            for (group, limit, usage) in [("a/b", "max", 10), ("a", "1000", 900), ("", "5000", 950)]
            {
                let folder = root.path().join(group);
                let write = |name, text: String| std::fs::write(folder.join(name), text).unwrap();
                std::fs::create_dir_all(&folder).unwrap();
                write(version.limit, format!("{limit}\n"));
                write(version.usage, format!("{usage}\n"));
                write("memory.stat", format!("anon 7\n{inactive} 200\n{active} 30\n"));
            }
            assert_eq!(version.room(root.path(), listing, 2000), Some(1000 - 900 + 230));
            assert_eq!(version.room(root.path(), "3:pids:/a/b\n", 2000), None);
        }
    }
}
