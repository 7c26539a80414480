//! `abi.txt` records every constant, type and signature that was ever published. Lines are only
//! ever added to it.

use std::collections::BTreeSet;

use super::*;

const RECORD: &str = "tests/ffi/abi.txt";

/// The version, and the names of a function's parameters, are no part of the ABI.
fn entries(header: &str) -> BTreeSet<String> {
    let constants =
        declarations::constants(header).filter(|it| !it.contains("_VERSION_")).map(str::to_owned);
    let types = declarations::types(header).into_iter().map(|text| format!("typedef {text}"));
    let functions = declarations::functions(header).into_iter().map(|function| {
        let types: Vec<_> = function.parameters.into_iter().map(|it| it.c_type).collect();
        format!("{}({}) -> {}", function.name, types.join(", "), function.returns)
    });
    constants.chain(types).chain(functions).collect()
}

fn recorded() -> BTreeSet<String> {
    std::fs::read_to_string(in_checkout(RECORD)).unwrap().lines().map(str::to_owned).collect()
}

#[test]
fn the_header_is_as_recorded() {
    let current = entries(&HEADER);
    let broken: Vec<_> = recorded().difference(&current).cloned().collect();
    assert!(broken.is_empty(), "hosts rely on these, which are gone or changed: {broken:#?}");
    if is_updating() {
        let lines: String = current.iter().flat_map(|entry| [entry, "\n"]).collect();
        std::fs::write(in_checkout(RECORD), lines).unwrap();
    }
    let new: Vec<_> = current.difference(&recorded()).cloned().collect();
    assert!(
        new.is_empty(),
        "record these with `PARALIFT_UPDATE=1 cargo test --test ffi`: {new:#?}"
    );
}

#[test]
fn each_kind_of_break_loses_an_entry() {
    let breaks = [
        ("paralift_pmc_free(", "paralift_pmc_drop("),
        ("uint64_t regions,", "uint32_t regions,"),
        ("const char *paralift_version", "char *paralift_version"),
        ("PARALIFT_VERDICT_HOLDS 1", "PARALIFT_VERDICT_HOLDS 3"),
        ("int32_t paralift_stop;", "int64_t paralift_stop;"),
        ("int32_t (*paralift_progress_callback)", "void (*paralift_progress_callback)"),
    ];
    let current = entries(&HEADER);
    for (old, new) in breaks {
        assert_eq!(current.difference(&entries(&HEADER.replace(old, new))).count(), 1, "{old}");
    }
    assert_eq!(entries(&HEADER.replace("double seconds,", "double time,")), current);
}
