//! What comes before a reader: gzip, xz, tar, text encodings, and the choice of the language.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    paralift_fuzz::load(bytes, None, &[]);
});
