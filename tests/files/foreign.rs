//! Files that are no layouts, and flags that mean nothing to a format.

use crate::gdsii::gzipped;
use crate::support::*;

#[test]
fn the_error_says_what_the_file_is() {
    let tar = [&[b'a'; 257][..], b"ustar\x0000"].concat();
    let page = "<!DOCTYPE html>\n<html>".encode_utf16().flat_map(u16::to_le_bytes);
    let files: [(Vec<u8>, &str); 13] = [
        ("version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 9\n".into(), "Git LFS"),
        ("\n\n<!doctype html>\n<html>".into(), "HTML"),
        (page.collect(), "HTML"),
        ("999\r\nby hand\r\n  0\r\nSECTION\r\n  2\r\nHEADER\r\n".into(), "DXF"),
        (b"PK\x03\x04....xl/workbook.xml".into(), "spreadsheet"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".into(), "spreadsheet"),
        (r#"{"boxes": [[0, 0, 1, 1]]}"#.into(), "not GeoJSON"),
        ("[\n{\"x\": 0, \"type\": 1}\n]".into(), "not GeoJSON"),
        (b"PK\x03\x04....chip.gds".into(), "zip archive"),
        (gzipped(&tar), "tar archive"),
        (b"\xfd7zXZ\0\0".into(), "xz archive"),
        (b"BZh91AY&SY".into(), "bzip2"),
        (b"\x28\xb5\x2f\xfd\x24".into(), "zstd archive"),
    ];
    let folder = Folder::with(&[("d.def", "VERSION 5.8 ;\nDESIGN d ;\nEND DESIGN\n")]);
    for (bytes, cause) in files {
        folder.write("file", bytes);
        folder.run("area file").assert_fails(&["file: this is", cause]);
        folder.run("area d.def --lef file").assert_fails(&["file: this is", cause]);
    }
    folder.run("area file --format gds").assert_fails(&["zstd"]);
}

#[test]
fn a_flag_for_another_format_gets_a_warning() {
    let for_tables = ["--columns x,y,w,h", "--skip-lines 1", "--decimal point"];
    let for_others = ["--lef x.lef", "--lambda 2", "--search-path cells"];
    for flag in for_tables.into_iter().chain(for_others) {
        let ignored = format!("{} is ignored", flag.split(' ').next().unwrap());
        assert_mentions(run(&format!("info {SAMPLE} {flag}"), "").err, &[&ignored, "GDSII"]);
        let of_table = run(&format!("info - {flag}"), "0 0 1 1\n0 0 1 1\n").err;
        assert_eq!(of_table.contains(&ignored), for_others.contains(&flag), "{flag}");
    }
}
