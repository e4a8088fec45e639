//! What a power loss or a bad disk leaves.

use std::fs;
use std::path::Path;

use mcap::Compression;
use rand::{RngExt, SeedableRng};
use tempfile::tempdir;

use crate::support::*;

/// Applies `damage` to the file's bytes, and reads the result.
fn read_damaged(path: &Path, damage: impl FnOnce(&mut Vec<u8>)) -> (Vec<Entry>, Vec<String>) {
    let (mut bytes, copy) = (fs::read(path).unwrap(), path.with_extension("damaged"));
    damage(&mut bytes);
    fs::write(&copy, bytes).unwrap();
    read(&copy).unwrap()
}

fn assert_read_up_to_each_cut(path: &Path, entries: &[Entry]) {
    for percent in [15, 50, 85] {
        let (found, warnings) =
            read_damaged(path, |bytes| bytes.truncate(bytes.len() * percent / 100));
        assert_eq!(found, entries[..found.len()]);
        assert!(found.len() * 100 / entries.len() >= percent - 5, "{} at {percent} %", found.len());
        assert!(warnings[0].contains("cut off"), "{warnings:?}");
    }
}

#[test]
fn a_cut_mcap_file_is_read_up_to_the_cut() {
    let (folder, entries) = (tempdir().unwrap(), drive(3000));
    let path = folder.path().join("run.mcap");
    let one_chunk = chunked(None).chunk_size(None);
    for options in [chunked(Some(Compression::Zstd)), chunked(Some(Compression::Lz4)), one_chunk] {
        write_mcap(&path, options, &entries);
        assert_read_up_to_each_cut(&path, &entries);
    }
}

#[test]
fn a_cut_database_is_read_up_to_the_cut_although_its_interior_pages_are_gone() {
    // Rows that fit a page, and rows that spill into overflow pages.
    for page_size in [4096, 512] {
        let (folder, entries) = (tempdir().unwrap(), drive(3000));
        let path = folder.path().join("run.db3");
        write_sqlite(&path, &format!("PRAGMA page_size = {page_size}"), &entries);
        assert_read_up_to_each_cut(&path, &entries);
    }
}

#[test]
fn zeros_in_place_of_unwritten_data_give_no_false_message() {
    let (folder, entries) = (tempdir().unwrap(), drive(100));
    let path = folder.path().join("run.mcap");
    for options in [chunked(None).chunk_size(None), chunked(None).use_chunks(false)] {
        write_mcap(&path, options, &entries);
        let (found, warnings) = read_damaged(&path, |bytes| bytes[39_600..].fill(0));
        assert!(found.len() >= 50 && found == entries[..found.len()], "{}", found.len());
        assert!(warnings.last().unwrap().contains("cut off"), "{warnings:?}");
    }
}

#[test]
fn a_chunk_with_a_wrong_checksum_is_left_out_and_the_rest_is_read() {
    let (folder, entries) = (tempdir().unwrap(), drive(200));
    let path = folder.path().join("run.mcap");
    write_mcap(&path, chunked(None), &entries);
    let (found, warnings) = read_damaged(&path, |bytes| {
        let start = bytes.windows(12).position(|window| window == &entries[100].data[..12]);
        bytes[start.unwrap() + 40] ^= 1;
    });
    assert!(found.iter().all(|entry| entries.contains(entry)));
    assert!((170..200).contains(&found.len()) && found.last() == entries.last());
    assert!(warnings[0].contains("1 damaged chunks"), "{warnings:?}");
}

#[test]
fn a_damaged_database_page_costs_only_its_own_rows() {
    let (folder, entries) = (tempdir().unwrap(), drive(200));
    let path = folder.path().join("run.db3");
    write_sqlite(&path, "", &entries);
    let (found, warnings) = read_damaged(&path, |bytes| bytes[20 * 4096..21 * 4096].fill(0));
    assert_eq!((found.len(), found.last()), (195, entries.last()));
    assert!(warnings[0].contains("damaged"), "{warnings:?}");
}

#[test]
fn messages_still_in_the_write_ahead_log_are_read_and_the_log_is_kept() {
    let (folder, entries) = (tempdir().unwrap(), drive(50));
    let _recorder =
        write_sqlite(&folder.path().join("a.db3"), "PRAGMA journal_mode = WAL", &entries);
    let log = || fs::read(folder.path().join("a.db3-wal")).unwrap();
    let before = log();
    let (found, warnings) = read(folder.path()).unwrap();
    assert!(found == entries && warnings[0].contains("not closed") && log() == before);
}

#[test]
fn an_empty_last_split_costs_only_a_warning() {
    let (folder, entries) = (tempdir().unwrap(), drive(5));
    write_mcap(&folder.path().join("run_0.mcap"), chunked(None), &entries);
    fs::write(folder.path().join("run_1.mcap"), "").unwrap();
    let (found, warnings) = read(folder.path()).unwrap();
    assert!(found == entries && warnings[0].contains("run_1.mcap: is empty"));
}

#[test]
fn random_damage_gives_messages_or_one_line_but_no_panic() {
    let (folder, entries) = (tempdir().unwrap(), drive(8));
    let paths = ["plain.mcap", "zstd.mcap", "lz4.mcap", "run.db3"].map(|n| folder.path().join(n));
    for (path, packing) in paths.iter().zip([None, Some(Compression::Zstd), Some(Compression::Lz4)])
    {
        write_mcap(path, chunked(packing).chunk_size(Some(1500)), &entries);
    }
    write_sqlite(&paths[3], "PRAGMA page_size = 512", &entries);
    let mut random = rand_pcg::Pcg64::seed_from_u64(7);
    let copy = folder.path().join("copy");
    for path in &paths {
        let (whole, mut refused, mut warned) = (fs::read(path).unwrap(), 0, 0);
        for _ in 0..1500 {
            let mut bytes = whole.clone();
            for _ in 0..3 {
                bytes[random.random_range(0..whole.len())] = random.random();
            }
            bytes.truncate(random.random_range(0..4 * whole.len()));
            fs::write(&copy, bytes).unwrap();
            match read(&copy) {
                Ok((_, warnings)) => warned += warnings.len(),
                Err(error) => refused += error.to_string().lines().count(),
            }
        }
        assert!(warned > 100 && (1..1500).contains(&refused), "{warned} and {refused}");
    }
}
