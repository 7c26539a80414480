//! The one place where the host's pointers are checked and read.
//!
//! A handle is an [`Arc`]. A call holds a count of its own, so a callback that frees an argument
//! of the running call does no harm.

use std::ffi::{CStr, c_char};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};

use super::block::Block;
use super::status::{Failure, Fallible};
use crate::error::Error;
use crate::limits::{DEFAULT_MAX_STATES, MAX_SIZE_PER_STATE};

/// The entries of one array of the host's.
pub(in crate::ffi) const MAX_ENTRIES: usize = DEFAULT_MAX_STATES * MAX_SIZE_PER_STATE;

/// The object behind a handle that must be given.
macro_rules! handle {
    ($name:ident) => {
        $crate::ffi::boundary::arguments::handle($name, stringify!($name))?
    };
}

/// The object behind a handle, or the default one for null.
macro_rules! handle_or_default {
    ($name:ident) => {
        $crate::ffi::boundary::arguments::handle_or_default($name, stringify!($name))?
    };
}

macro_rules! text {
    ($name:ident) => {
        $crate::ffi::boundary::arguments::text($name, &stringify!($name))?
    };
}

macro_rules! path {
    ($name:ident) => {
        $crate::ffi::boundary::arguments::path($name, stringify!($name))?
    };
}

/// An exact number, from its text.
macro_rules! number {
    ($name:ident) => {
        text!($name).parse::<$crate::Rational>().map_err(|error| error.at(stringify!($name)))?
    };
}

macro_rules! array {
    ($name:ident, $count:expr, $limit:expr) => {
        Array::new($name, $count, $limit, stringify!($name))?
    };
}

/// The offsets of `$parts` parts of an array with `$total` entries.
macro_rules! starts {
    ($name:ident, $parts:expr, $limit:expr, $total:expr) => {
        Starts::new(array!($name, $parts.saturating_add(1), $limit + 1), $total)?
    };
}

/// A place for an output. Functions check them all before they change anything.
macro_rules! out {
    ($name:ident) => {
        Out::new($name, stringify!($name))?
    };
}

fn check_pointer<T>(pointer: *const T, name: &dyn std::fmt::Display) -> Fallible {
    if pointer.is_null() {
        Err(Failure::argument(format!("`{name}` is null")))
    } else if !pointer.is_aligned() {
        Err(Failure::argument(format!("`{name}` is not aligned")))
    } else {
        Ok(())
    }
}

/// `pointer` is null, or came from [`Out::set_handle`] and is not freed.
pub(in crate::ffi) unsafe fn handle<T: Send + Sync>(
    pointer: *const T,
    name: &str,
) -> Fallible<Arc<T>> {
    check_pointer(pointer, &name)?;
    Arc::increment_strong_count(pointer);
    Ok(Arc::from_raw(pointer))
}

/// As for [`handle`].
pub(in crate::ffi) unsafe fn handle_or_default<T: Default + Send + Sync>(
    pointer: *const T,
    name: &str,
) -> Fallible<Arc<T>> {
    if pointer.is_null() { Ok(Arc::default()) } else { handle(pointer, name) }
}

/// `pointer` is null, or a C string that outlives the result.
pub(in crate::ffi) unsafe fn text<'a>(
    pointer: *const c_char,
    name: &dyn std::fmt::Display,
) -> Fallible<&'a str> {
    check_pointer(pointer, name)?;
    CStr::from_ptr(pointer).to_str().map_err(|cause| {
        Failure::argument(format!("`{name}` is not UTF-8 at byte {}", cause.valid_up_to()))
    })
}

/// As for [`text`]. On Unix a path is any bytes.
pub(in crate::ffi) unsafe fn path(pointer: *const c_char, name: &str) -> Fallible<PathBuf> {
    #[cfg(unix)]
    {
        use std::os::unix::ffi::OsStrExt;
        check_pointer(pointer, &name)?;
        Ok(std::ffi::OsStr::from_bytes(CStr::from_ptr(pointer).to_bytes()).into())
    }
    #[cfg(not(unix))]
    Ok(text(pointer, &name)?.into())
}

/// An array of the host's, with its name for messages.
#[derive(Clone, Copy)]
pub(in crate::ffi) struct Array<'a, T> {
    pub(in crate::ffi) items: &'a [T],
    pub(in crate::ffi) name: &'static str,
}

impl<'a, T> Array<'a, T> {
    /// `pointer` is null, or has `count` items. A count over `limit` is refused unread.
    pub(in crate::ffi) unsafe fn new(
        pointer: *const T,
        count: usize,
        limit: usize,
        name: &'static str,
    ) -> Fallible<Self> {
        let limit = limit.min(isize::MAX as usize / size_of::<T>());
        if count > limit {
            let cause = format!("`{name}` has {count} entries, over the limit of {limit}");
            return Err(Error::limit(cause).into());
        }
        if count == 0 {
            return Ok(Self { items: &[], name });
        }
        check_pointer(pointer, &name)?;
        Ok(Self { items: std::slice::from_raw_parts(pointer, count), name })
    }

    /// Names one entry in a message.
    pub(in crate::ffi) fn place(&self, index: usize) -> String {
        format!("{}[{index}]", self.name)
    }
}

impl<'a> Array<'a, *const c_char> {
    /// Each entry is as for [`text`].
    pub(in crate::ffi) unsafe fn text(&self, index: usize) -> Fallible<&'a str> {
        text(self.items[index], &format_args!("{}[{index}]", self.name))
    }

    /// [`Self::text`], of which a table is about to keep two copies.
    pub(in crate::ffi) unsafe fn name(&self, index: usize) -> Fallible<&'a str> {
        let name = self.text(index)?;
        Ok(crate::watch::claim(512 + 2 * name.len()).map(|()| name)?)
    }
}

/// Offsets that are checked to cut an array into consecutive parts.
pub(in crate::ffi) struct Starts<'a>(&'a [usize]);

impl<'a> Starts<'a> {
    pub(in crate::ffi) fn new(starts: Array<'a, usize>, total: usize) -> Fallible<Self> {
        let refuse = |at: usize, demand: String| {
            let cause =
                format!("`{}` is {}, but must be {demand}", starts.place(at), starts.items[at]);
            Err(Error::invalid(cause).into())
        };
        let last = starts.items.len() - 1;
        if starts.items[0] != 0 {
            refuse(0, "0".to_owned())
        } else if let Some(at) = starts.items.windows(2).position(|pair| pair[0] > pair[1]) {
            refuse(at + 1, format!("at least the {} before it", starts.items[at]))
        } else if starts.items[last] != total {
            refuse(last, format!("the number of entries, {total}"))
        } else {
            Ok(Self(starts.items))
        }
    }

    pub(in crate::ffi) fn part(&self, index: usize) -> Range<usize> {
        self.0[index]..self.0[index + 1]
    }

    pub(in crate::ffi) fn parts(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        (0..self.0.len() - 1).map(|index| (index, self.part(index)))
    }
}

/// A checked place for an output. Setting it cannot fail; the result suits a function's last line.
pub(in crate::ffi) struct Out<T>(*mut T);

impl<T> Out<T> {
    /// `pointer` is null, or can be written until the call returns.
    pub(in crate::ffi) unsafe fn new(pointer: *mut T, name: &str) -> Fallible<Self> {
        check_pointer(pointer, &name)?;
        Ok(Self(pointer))
    }

    pub(in crate::ffi) fn set(self, value: T) -> Fallible {
        // SAFETY: `new` checked the pointer, and its caller vouched for it.
        unsafe { self.0.write(value) };
        Ok(())
    }
}

impl<T> Out<*mut T> {
    pub(in crate::ffi) fn set_handle(self, object: T) -> Fallible {
        self.set(Arc::into_raw(Arc::new(object)).cast_mut())
    }

    pub(in crate::ffi) fn set_block(self, block: Block<T>) -> Fallible {
        self.set(block.into_raw())
    }

    pub(in crate::ffi) fn set_array(self, count: Out<usize>, block: Block<T>) -> Fallible {
        count.set(block.len())?;
        self.set_block(block)
    }
}

/// A small value in a handle that any thread may change. A call works on a copy.
#[derive(Default)]
pub(in crate::ffi) struct Setting<T>(Mutex<T>);

impl<T: Clone> Setting<T> {
    pub(in crate::ffi) fn new(value: T) -> Self {
        Self(Mutex::new(value))
    }

    pub(in crate::ffi) fn get(&self) -> T {
        self.with(|value| value.clone())
    }

    pub(in crate::ffi) fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        work(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub(in crate::ffi) fn edit(&self, change: impl FnOnce(&mut T)) -> Fallible {
        self.with(change);
        Ok(())
    }
}

/// The object of a handle that serves one call at a time.
pub(in crate::ffi) fn try_lock<'a, T>(
    object: &'a Mutex<T>,
    what: &str,
) -> Fallible<MutexGuard<'a, T>> {
    object.try_lock().map_err(|cause| match cause {
        TryLockError::WouldBlock => Failure::busy(what),
        TryLockError::Poisoned(_) => Failure::broken(what),
    })
}

/// What `value` stands for among the constants whose names start with `family`.
pub(in crate::ffi) fn constant<T: Copy>(
    value: i32,
    family: &str,
    known: &[(i32, T)],
) -> Fallible<T> {
    let found = known.iter().find(|(code, _)| *code == value).map(|&(_, meaning)| meaning);
    found.ok_or_else(|| Failure::argument(format!("{value} is none of the constants {family}_*")))
}

/// The item at an index that the host gave.
pub(in crate::ffi) fn entry<'a, T>(
    what: &str,
    items: &'a [T],
    index: usize,
) -> crate::Result<&'a T> {
    items.get(index).ok_or_else(|| out_of_range(what, index, items.len()))
}

pub(in crate::ffi) fn out_of_range(what: &str, index: usize, count: usize) -> Error {
    Error::invalid(format!("{what} {index} is out of range: there are {count}"))
}
