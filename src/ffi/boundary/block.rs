//! Texts and arrays for the host. Each is one allocation, and one function frees them all.

use std::alloc::{Layout, alloc, dealloc};
use std::ffi::{c_char, c_void};
use std::ptr::NonNull;

use super::status::{Failure, Fallible};
use crate::error::{Error, excerpt};
use crate::watch::{self, Gather};

/// The bytes before a block's first item, which hold the size of the allocation. Also its alignment.
const HEADER: usize = 16;

/// `len` items, which the host will own.
pub(in crate::ffi) struct Block<T> {
    items: NonNull<T>,
    len: usize,
}

impl<T: Copy> Block<T> {
    /// Room for `len` items, and `extra` bytes after them.
    fn allocate(len: usize, extra: usize) -> Fallible<Self> {
        let size = len.saturating_mul(size_of::<T>()).saturating_add(extra).saturating_add(HEADER);
        watch::claim(size)?;
        let layout = Layout::from_size_align(size, HEADER).map_err(|_| Failure::memory(size))?;
        // SAFETY: the layout is not empty, and has room and alignment for the size at its start.
        unsafe {
            let start = NonNull::new(alloc(layout)).ok_or_else(|| Failure::memory(size))?;
            start.cast().write(size);
            Ok(Self { items: start.add(HEADER).cast(), len })
        }
    }

    pub(in crate::ffi) fn array(items: impl IntoIterator<Item = T>) -> Fallible<Self> {
        let items = items.into_iter().gather()?;
        let block = Self::allocate(items.len(), 0)?;
        // SAFETY: the block is new, and has room for the items.
        unsafe { block.items.as_ptr().copy_from_nonoverlapping(items.as_ptr(), items.len()) };
        Ok(block)
    }
}

impl<T> Block<T> {
    pub(in crate::ffi) fn len(&self) -> usize {
        self.len
    }

    pub(in crate::ffi) fn into_raw(self) -> *mut T {
        std::mem::ManuallyDrop::new(self).items.as_ptr()
    }
}

impl Block<usize> {
    /// The offsets of consecutive parts of these sizes, from 0 up to their sum.
    pub(in crate::ffi) fn starts(sizes: impl Iterator<Item = usize>) -> Fallible<Self> {
        let mut end = 0;
        Self::array([0].into_iter().chain(sizes).map(|size| {
            end += size;
            end
        }))
    }
}

impl Block<c_char> {
    pub(in crate::ffi) fn text(text: &str) -> Fallible<Self> {
        let block = Self::allocate(terminated_size(text)?, 0)?;
        // SAFETY: the block is new, and has room for the text and its terminator.
        unsafe { write_text(block.items.as_ptr(), text) };
        Ok(block)
    }
}

impl Block<*mut c_char> {
    /// The pointers, and behind them the texts that they point to.
    pub(in crate::ffi) fn texts(
        texts: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Fallible<Self> {
        let texts = texts.into_iter().gather()?;
        let sizes = texts.iter().map(|text| terminated_size(text.as_ref()));
        let block = Self::allocate(texts.len(), sizes.sum::<Fallible<_>>()?)?;
        // SAFETY: the block is new, and has room for a pointer and the bytes of each text.
        unsafe {
            let mut next = block.items.as_ptr().add(texts.len()).cast::<c_char>();
            for (index, text) in texts.iter().enumerate() {
                watch::poll(index)?;
                block.items.add(index).write(next);
                next = write_text(next, text.as_ref());
            }
        }
        Ok(block)
    }
}

impl<T> Drop for Block<T> {
    fn drop(&mut self) {
        // SAFETY: the host was not given this block.
        unsafe { paralift_free(self.items.as_ptr().cast()) }
    }
}

fn terminated_size(text: &str) -> Fallible<usize> {
    if text.contains('\0') {
        let cause = format!("a C string cannot hold the NUL character in `{}`", excerpt(text));
        return Err(Error::unsupported(cause).into());
    }
    watch::tick(text.len() / 8 + 1)?;
    Ok(text.len() + 1)
}

/// Returns the place after the terminator.
unsafe fn write_text(place: *mut c_char, text: &str) -> *mut c_char {
    place.copy_from_nonoverlapping(text.as_ptr().cast(), text.len());
    place.add(text.len()).write(0);
    place.add(text.len() + 1)
}

/// Frees a text or an array that a function gave out. An array of texts is one block: free the
/// array, not its entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paralift_free(block: *mut c_void) {
    if !block.is_null() {
        let start = block.cast::<u8>().sub(HEADER);
        dealloc(start, Layout::from_size_align_unchecked(start.cast::<usize>().read(), HEADER));
    }
}
