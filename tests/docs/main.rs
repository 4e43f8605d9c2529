//! The manual's models compile, and its links lead somewhere. Its Rust snippets run as doctests.

use std::fs;
use std::path::{Path, PathBuf};

use znn_dsl::source::Source;

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = docs.filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    paths
        .chain([root.join("README.md")])
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

#[test]
fn every_model_in_the_manual_compiles() {
    let mut count = 0;
    for (path, text) in pages() {
        let blocks =
            text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
        for (_, model) in blocks.filter(|&(language, _)| language == "znn") {
            let source = Source::new(path.display().to_string(), model);
            let faults = znn_dsl::compile(&source)
                .map_or_else(|errors| errors, |compiled| compiled.warnings);
            assert!(faults.is_empty(), "{}", faults[0].render(&source, false));
            count += 1;
        }
    }
    assert!(count >= 2);
}

#[test]
fn every_link_in_the_manual_names_a_file() {
    for (path, text) in pages() {
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let found = link.starts_with("https://") || path.with_file_name(link).exists();
            assert!(found, "{} links to {link}", path.display());
        }
    }
}
