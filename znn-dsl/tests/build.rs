//! The API for build scripts.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

use tempfile::{TempDir, tempdir};
use znn_dsl::{Build, build};

const MODEL: &str = "model Root { dim n = 2; input b: [n]; unknown x: [n]; 2*x = b; }";

/// A folder with a model in it, the model's path, and a path for the output.
fn folder() -> (TempDir, PathBuf, PathBuf) {
    let folder = tempdir().unwrap();
    let (model, output) = (folder.path().join("root.znn"), folder.path().join("new/root.rs"));
    fs::write(&model, MODEL).unwrap();
    (folder, model, output)
}

#[test]
fn the_output_is_rewritten_only_when_it_changes() {
    let (_folder, model, output) = folder();
    let build = Build::new(model).output(&output);
    let is_rewritten = |build: Build| {
        let file = File::options().write(true).open(&output).unwrap();
        file.set_modified(SystemTime::UNIX_EPOCH).unwrap();
        drop(file);
        build.run().unwrap();
        output.metadata().unwrap().modified().unwrap() != SystemTime::UNIX_EPOCH
    };
    build.run().unwrap();
    assert!(!is_rewritten(build.clone()));
    assert!(is_rewritten(build.clone().define("n", 3)));
    assert!(is_rewritten(build.runtime("::renamed")));
    assert!(fs::read_to_string(&output).unwrap().contains("::renamed"));
    assert_eq!(output.parent().unwrap().read_dir().unwrap().count(), 1);
}

#[test]
fn a_fault_is_shown_in_place_and_the_old_output_stays() {
    let (_folder, model, output) = folder();
    let build = Build::new(&model).output(&output);
    build.run().unwrap();
    let good = fs::read(&output).unwrap();
    fs::write(&model, "model Root {\n    x == 1;\n}").unwrap();
    let error = build.run().unwrap_err();
    assert!(error.to_string().contains("root.znn:2:7"), "{error}");
    assert_eq!(format!("{error:?}"), error.to_string());
    assert_eq!(fs::read(&output).unwrap(), good);
}

#[test]
fn the_model_must_exist_and_is_never_overwritten() {
    let (folder, model, _) = folder();
    let error = build(folder.path().join("none.znn")).unwrap_err().to_string();
    assert!(error.starts_with("cannot read") && error.contains("none.znn"), "{error}");
    assert!(Build::new(&model).output(folder.path().join("./root.znn")).run().is_err());
    assert_eq!(fs::read_to_string(&model).unwrap(), MODEL);
}

/// Runs itself as Cargo runs a build script: in a process of its own, with `OUT_DIR` set.
#[test]
fn a_build_script_writes_to_out_dir_and_tells_cargo() {
    const NAME: &str = "a_build_script_writes_to_out_dir_and_tells_cargo";
    if std::env::var_os(NAME).is_some() {
        build("root.znn").unwrap();
        let other = Build::new("root.znn").define("n", 3);
        assert!(other.run().unwrap_err().to_string().contains("already built"));
        return other.output("root_3.rs").run().unwrap();
    }
    let (folder, ..) = folder();
    let script = Command::new(std::env::current_exe().unwrap())
        .args([NAME, "--exact", "--nocapture"])
        .envs([(NAME, Path::new("script")), ("OUT_DIR", &folder.path().join("out"))])
        .current_dir(&folder)
        .output()
        .unwrap();
    assert!(script.status.success(), "{script:?}");
    let told = String::from_utf8(script.stdout).unwrap();
    assert!(told.contains("cargo::rerun-if-changed=root.znn\n"), "{told}");
    let read = |name| fs::read_to_string(folder.path().join("out").join(name)).unwrap();
    assert_ne!(read("root.rs"), read("root_3.rs"));
}
