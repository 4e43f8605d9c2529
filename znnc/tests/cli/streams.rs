//! Pipes, and what is not a terminal.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::desk::{CLOCKED_ROOT, Desk, Outcome, ROOT};

#[test]
fn a_live_pipe_is_answered_line_by_line() {
    let desk = Desk::new(ROOT);
    let mut child = desk.command("run m.znn --input -").stdin(Stdio::piped()).spawn().unwrap();
    let (mut sensor, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || BufReader::new(output).lines().try_for_each(|line| sender.send(line)));
    let answer = || lines.recv_timeout(Duration::from_secs(60)).expect("an answer").unwrap();

    sensor.write_all(b"t,a\n0,4\n").unwrap();
    assert_eq!(answer(), "t,x,residual,status");
    assert!(answer().starts_with("0.02,"));
    for k in 1..5 {
        writeln!(sensor, "{k},4").unwrap();
        assert!(answer().starts_with(&format!("{k}.02,")));
    }
    drop(sensor);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    let desk = Desk::new(CLOCKED_ROOT);
    let commands = ["run m.znn --until 1e9", "tune m.znn --samples 50", "m.znn", "template m.znn"];
    for arguments in
        commands.into_iter().chain(["explain m.znn", "formulas list", "completions zsh"])
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Outcome::of(desk.command(arguments).stdout(writer));
        assert_eq!((run.code, &*run.stderr), (0, ""), "{arguments}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_the_rows() {
    let desk = Desk::new(ROOT);
    let mut command = desk.command("run m.znn --input - --plot p.svg");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    let mut sensor = std::io::BufWriter::new(child.stdin.take().unwrap());
    writeln!(sensor, "a").unwrap();
    // A pipe holds little, so the program has read nearly all that has been written.
    let mut kib_after = |rows: u32| -> u64 {
        (0..rows).for_each(|_| writeln!(sensor, "4.0000000000000000000000000000").unwrap());
        sensor.flush().unwrap();
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("RssAnon:")).unwrap();
        line.trim().trim_end_matches(" kB").parse().unwrap()
    };
    let (early, late) = (kib_after(20_000), kib_after(200_000));
    drop(sensor);
    assert!(child.wait().unwrap().success());
    // One number kept for each row would be 1,560 KiB.
    assert!(late < early + 500, "{early} KiB, then {late} KiB");
}

#[test]
fn colour_is_only_for_those_who_want_it() {
    let desk = Desk::new("model M { unknown x; x = y; }");
    let is_coloured = |variables: &[&str]| {
        let mut command = desk.command("m.znn");
        Outcome::of(command.envs(variables.iter().map(|name| (name, "1")))).stderr.contains('\x1b')
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&["CLICOLOR_FORCE"]));
    assert!(!is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}
