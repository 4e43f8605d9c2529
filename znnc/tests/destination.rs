//! Output replaces a file whole or not at all.

#![cfg(unix)]

use std::fs;
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;
use znnc::destination::{Destination, Input, is_closed_pipe, is_current};

/// A folder with one file, which holds `old`.
fn folder() -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("file");
    fs::write(&file, "old").unwrap();
    (folder, file)
}

fn start(path: &Path) -> Destination {
    let mut destination = Destination::open(Some(path), &[]).unwrap();
    destination.write_all(b"new").unwrap();
    destination
}

fn content(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

#[test]
fn a_file_changes_only_on_commit_and_keeps_its_mode() {
    let (folder, file) = folder();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    drop(start(&file));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    let destination = start(&file);
    assert_eq!(content(&file), "old");
    destination.commit().unwrap();
    assert_eq!(content(&file), "new");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn an_input_is_refused_under_every_name() {
    let (folder, file) = folder();
    let [soft, hard, dotted] = ["soft", "hard", "./file"].map(|name| folder.path().join(name));
    symlink(&file, &soft).unwrap();
    fs::hard_link(&file, &hard).unwrap();
    for name in [soft, hard, dotted] {
        let error = Destination::open(Some(&name), &[Input::File(&file)]).unwrap_err();
        assert!(error.to_string().contains("same file as the input"), "{error}");
    }
}

#[test]
fn a_link_is_written_through_even_if_it_dangles() {
    let (folder, _) = folder();
    for target in ["file", "absent"] {
        let link = folder.path().join(format!("to-{target}"));
        symlink(target, &link).unwrap();
        let destination = start(&link);
        assert!(destination.collides_with(&start(&folder.path().join(target))));
        destination.commit().unwrap();
        assert!(link.is_symlink());
        assert_eq!(content(&folder.path().join(target)), "new");
    }
}

#[test]
fn a_fifo_is_written_in_place() {
    let (folder, _) = folder();
    let fifo = folder.path().join("fifo");
    assert!(Command::new("mkfifo").arg(&fifo).status().unwrap().success());
    std::thread::scope(|scope| {
        let listener = scope.spawn(|| content(&fifo));
        start(&fifo).commit().unwrap();
        assert_eq!(listener.join().unwrap(), "new");
    });
    assert!(fs::metadata(&fifo).unwrap().file_type().is_fifo());
}

#[test]
fn a_closed_pipe_is_recognised() {
    let (reader, writer) = io::pipe().unwrap();
    let mut destination = start(Path::new(&format!("/dev/fd/{}", writer.as_raw_fd())));
    drop(reader);
    let error = io::copy(&mut io::repeat(0), &mut destination).unwrap_err();
    assert!(is_closed_pipe(&error));
}

#[test]
fn a_missing_folder_is_named() {
    let (folder, _) = folder();
    let error = Destination::open(Some(&folder.path().join("absent/out.csv")), &[]).unwrap_err();
    assert!(error.to_string().contains("absent/out.csv: "), "{error}");
    assert!(!is_closed_pipe(&error));
}

#[test]
fn a_file_is_current_only_with_the_same_content() {
    let (folder, file) = folder();
    assert!(is_current(&file, b"old"));
    assert!(!is_current(&file, b"new") && !is_current(folder.path(), b"old"));
}
