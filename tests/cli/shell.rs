//! What all commands share.

use crate::{sgmlkit, text};

#[test]
fn completions_name_the_commands_and_flags() {
    let script = text(&sgmlkit().args(["completions", "bash"]).assert().success().get_output().stdout);
    assert!(script.contains("completions") && script.contains("--message-format"), "{script}");
}

#[test]
fn each_command_gets_a_manual_page() {
    let folder = tempfile::tempdir().unwrap();
    sgmlkit().args(["man", "-o"]).arg(folder.path()).assert().success();
    let page = std::fs::read_to_string(folder.path().join("sgmlkit-completions.1")).unwrap();
    assert!(page.contains(".TH sgmlkit-completions 1"), "{page}");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut program = std::process::Command::new(env!("CARGO_BIN_EXE_sgmlkit"));
    let output = program.arg("man").stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), text(&output.stderr).as_str()), (Some(0), ""));
}

#[test]
fn a_failed_write_is_reported_in_the_chosen_format() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let failure = |flags: &[&str]| {
        let mut command = sgmlkit();
        text(&command.args(["man", "-o"]).arg(file.path()).args(flags).assert().code(2).get_output().stderr)
    };
    assert!(failure(&[]).starts_with("error[cannot-write]: cannot write"));
    assert!(failure(&["--color", "always"]).starts_with('\x1b'));
    let line: serde_json::Value = serde_json::from_str(&failure(&["--message-format", "json"])).unwrap();
    assert_eq!([&line["severity"], &line["code"]], ["error", "cannot-write"]);
}
