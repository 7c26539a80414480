//! Encodings, line ends and compression do not change a model.

use std::io::Write;

use paralift::ErrorKind::{Limit, Syntax, Unsupported};

use crate::{assert_refused, example_path, load};

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn tar(files: &[&[u8]]) -> Vec<u8> {
    let mut archive = Vec::new();
    for content in files {
        let mut header = [0; 512];
        header[..5].copy_from_slice(b"model");
        header[124..135].copy_from_slice(format!("{:011o}", content.len()).as_bytes());
        header[156] = b'0';
        header[257..262].copy_from_slice(b"ustar");
        archive.extend(header.iter().chain(*content));
        archive.resize(archive.len().next_multiple_of(512), 0);
    }
    [archive, vec![0; 1024]].concat()
}

#[test]
fn ordinary_files_read_like_clean_ones() {
    for name in ["sensors.pm", "gambler.jani", "fair-coin.drn"] {
        let text = std::fs::read_to_string(example_path(name)).unwrap();
        let utf16 =
            |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
        let marked = format!("\u{feff}{text}");
        let mut variants: Vec<Vec<u8>> = vec![
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            marked.into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace('\n', " \t\n").into(),
            text.trim_end().into(),
            gzip(text.as_bytes()),
            gzip(&tar(&[text.as_bytes()])),
        ];
        if !name.ends_with("jani") {
            variants.push([b"// caf\xe9\n", text.as_bytes()].concat());
        }
        let clean = load(&text).unwrap().to_drn();
        for (at, variant) in variants.iter().enumerate() {
            assert_eq!(load(variant).unwrap().to_drn(), clean, "{name}, variant {at}");
        }
    }
}

#[test]
fn xz_holds_a_tar_archive_or_the_text() {
    for packed in [&include_bytes!("loop.drn.xz")[..], include_bytes!("loop.tar.xz")] {
        assert_eq!(load(packed).unwrap().transition_count(), 1);
        assert_refused(load(&packed[..packed.len() - 9]), Syntax, "cannot unpack the xz");
    }
}

#[test]
fn other_bytes_are_refused() {
    let packed = gzip(b"dtmc module m endmodule");
    assert_refused(load(&packed[..packed.len() - 3]), Syntax, "cannot unpack the gzip");
    assert_refused(load(gzip(&tar(&[b"a", b"b"]))), Unsupported, "more than one file");
    assert_refused(load(b"PK\x03\x04"), Unsupported, "zip");
    assert_refused(load(b"\x7fELF\0\0"), Syntax, "binary data");
    assert_refused(load("// nothing"), Syntax, "no model");
    let bomb = gzip(&[b' '; 1 << 16].repeat(16)).repeat(1_500);
    assert_refused(load(bomb), Limit, "unpacks to more than 256 MiB");
}

#[test]
fn no_prefix_of_a_file_is_a_panic() {
    for name in ["sensors.pm", "gambler.jani", "fair-coin.drn"] {
        let bytes = std::fs::read(example_path(name)).unwrap();
        let refused = (0..bytes.len()).filter(|&end| load(&bytes[..end]).is_err()).count();
        assert!(refused > bytes.len() / 2);
    }
}

#[test]
fn explicit_files_are_refused_by_name() {
    for text in [
        "# Transitions (DTMC)\n2 2\n0 1 1\n1 1 1\n",
        "dtmc\n0 1 1\n1 1 1\n",
        "(s,done)\n0:(0,false)\n",
        "0=\"init\" 1=\"deadlock\"\n0: 0\n",
        "#DECLARATION\ninit\n#END\n0 init\n",
    ] {
        assert_refused(load(text), paralift::ErrorKind::Unsupported, "an explicit file");
    }
}
