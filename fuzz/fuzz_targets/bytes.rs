//! Serialized models. The checksum is made to fit, so that the fuzzer gets past it.

#![no_main]

use paralift::Pmc;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut bytes, mut crc) =
        (bytes[..bytes.len().saturating_sub(4)].to_vec(), flate2::Crc::new());
    crc.update(&bytes);
    bytes.extend(crc.sum().to_le_bytes());
    let budget = paralift_fuzz::short_budget();
    let Ok(pmc) = budget.apply(|| Pmc::deserialize(&bytes)) else { return };
    let written = pmc.serialize().unwrap();
    assert_eq!(Pmc::deserialize(&written).unwrap().serialize().unwrap(), written);
    for text in pmc.property_names().chain([r#"P=? [F "deadlock" | s>0]"#, "R=? [F s>0]"]) {
        if let Ok(property) = pmc.property(text) {
            let _ = paralift::evaluate(&pmc, &property, &"*=1/2".parse().unwrap(), &budget);
        }
    }
});
