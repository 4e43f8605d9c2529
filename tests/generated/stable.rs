//! The output is the same bytes in every process and folder.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use znn_dsl::source::Source;
use znn_dsl::{compile, emit};

const CHILD: &str = "ZNN_PRINT_DIGEST";

/// A digest of the code of every example.
fn digest() -> String {
    let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")).unwrap();
    let mut models: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    models.retain(|path| path.extension().is_some_and(|extension| extension == "znn"));
    models.sort();
    assert!(models.len() > 10);
    let mut hasher = DefaultHasher::new();
    for model in models {
        let text = fs::read_to_string(model).unwrap();
        let here = env::current_dir().unwrap().join("m.znn");
        let compiled = compile(&Source::new(here.to_string_lossy(), text)).unwrap();
        emit::rust(&compiled, &emit::Options::default()).hash(&mut hasher);
    }
    format!("digest {:x}", hasher.finish())
}

#[test]
fn twenty_processes_write_the_same_bytes() {
    let expected = digest();
    if env::var_os(CHILD).is_some() {
        return println!("{expected}");
    }
    for _ in 0..20 {
        let (folder, mut child) =
            (tempfile::tempdir().unwrap(), Command::new(env::current_exe().unwrap()));
        child.args(["twenty_processes", "--nocapture"]).env(CHILD, "").current_dir(&folder);
        assert!(String::from_utf8(child.output().unwrap().stdout).unwrap().contains(&expected));
    }
}
