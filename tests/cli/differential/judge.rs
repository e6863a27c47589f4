//! Runs both programs on a case, and makes a case on which they disagree small.

use std::path::Path;
use std::process::Command;

use super::case::{Case, DOCUMENT};

pub enum Verdict {
    Agree { is_valid: bool },
    Disagree(Difference),
}

#[derive(Clone)]
pub struct Difference {
    /// What has to stay the same while the case shrinks, lest it turn into another.
    kind: String,
    pub detail: String,
}

struct Run {
    status: Option<i32>,
    esis: String,
    messages: String,
}

impl Run {
    fn new(mut command: Command, case: &Case, folder: &Path) -> Self {
        command.args(&case.flags).arg(DOCUMENT).current_dir(folder);
        command.envs([("SP_CHARSET_FIXED", "YES"), ("SP_ENCODING", "utf-8"), ("SGML_CATALOG_FILES", "")]);
        let output = command.output().unwrap_or_else(|cause| panic!("cannot run {command:?}: {cause}"));
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self { status: output.status.code(), esis: text(&output.stdout), messages: text(&output.stderr) }
    }

    /// The fields `program:file:line:column:letter:text` of the first message with one of `letters`.
    fn first(&self, letters: &[&str]) -> Option<Vec<&str>> {
        let mut messages = self.messages.lines().map(|line| line.splitn(6, ':').collect::<Vec<_>>());
        messages.find(|fields| fields.len() == 6 && letters.contains(&fields[4]))
    }
}

pub fn judge(case: &Case) -> Verdict {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in &case.files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let mut program = Command::new(std::env::var("SGMLKIT").unwrap_or(env!("CARGO_BIN_EXE_sgmlkit").into()));
    program.arg("esis");
    let [ours, oracle] =
        [program, Command::new("onsgmls")].map(|command| Run::new(command, case, folder.path()));
    let is_valid = oracle.status == Some(0);
    let asks_for_warnings = case.flags.iter().any(|flag| flag.starts_with("-w"));
    let difference = compare_messages(&ours, &oracle, &["E", "Q", "X"])
        .or_else(|| is_valid.then(|| compare_esis(&ours.esis, &oracle.esis))?)
        .or_else(|| (is_valid && asks_for_warnings).then(|| compare_messages(&ours, &oracle, &["W"]))?);
    difference.map_or(Verdict::Agree { is_valid }, Verdict::Disagree)
}

fn compare_messages(ours: &Run, oracle: &Run, letters: &[&str]) -> Option<Difference> {
    let firsts = [ours, oracle].map(|run| run.first(letters));
    let [our_place, oracle_place] = firsts.each_ref().map(|first| first.as_ref().map(|fields| &fields[1..3]));
    if ours.status == oracle.status && our_place == oracle_place {
        return None;
    }
    let [our_text, oracle_text] =
        firsts.each_ref().map(|first| first.as_ref().map(|fields| fields[1..].join(":")));
    let our_text = our_text.unwrap_or_else(|| ours.messages.chars().take(300).collect());
    let wording = firsts.map(|first| first.map(|fields| fields[5].split(['"', '`']).next()));
    Some(Difference {
        kind: format!("{:?} {:?} {wording:?}", ours.status, oracle.status),
        detail: format!(
            "\n  ours (exit {:?}): {our_text}\n  onsgmls (exit {:?}): {}",
            ours.status.unwrap_or(-1),
            oracle.status.unwrap_or(-1),
            oracle_text.unwrap_or_default()
        ),
    })
}

fn compare_esis(ours: &str, oracle: &str) -> Option<Difference> {
    let [ours, oracle] = [ours, oracle].map(|esis| esis.split('\n').chain(["(the end)"]));
    let (number, (ours, oracle)) = ours.zip(oracle).enumerate().find(|(_, (ours, oracle))| ours != oracle)?;
    let detail = format!("ESIS line {}\n  ours: {ours}\n  onsgmls: {oracle}", number + 1);
    Some(Difference { kind: "ESIS".into(), detail })
}

/// Drops flags, lines, declarations, tags and words for as long as the same kind of difference stays.
pub fn shrink(mut case: Case, mut difference: Difference) -> (Case, Difference) {
    let mut keep_if_same = |case: &mut Case, smaller: Case| match judge(&smaller) {
        Verdict::Disagree(found) if found.kind == difference.kind => {
            (*case, difference) = (smaller, found);
            true
        }
        _ => false,
    };
    for index in (0..case.flags.len()).rev() {
        let mut smaller = case.clone();
        smaller.flags.remove(index);
        keep_if_same(&mut case, smaller);
    }
    let cuts: [&[char]; 4] = [&['>'], &['>'], &['>', ';', '\n', ' '], &['>']];
    for (separators, file) in cuts
        .into_iter()
        .flat_map(|cut| (0..case.files.len()).map(move |file| (cut, file)))
        .collect::<Vec<_>>()
    {
        let text = case.files[file].1.clone();
        let mut pieces: Vec<_> = text.split_inclusive(separators).collect();
        for length in [usize::MAX, 32, 8, 3, 2, 1] {
            let mut end = pieces.len();
            while end > 0 {
                let start = end.saturating_sub(length);
                let mut smaller = case.clone();
                smaller.files[file].1 = [&pieces[..start], &pieces[end..]].concat().concat();
                if keep_if_same(&mut case, smaller) {
                    pieces.drain(start..end);
                    end = start;
                } else {
                    end = end.saturating_sub(length.div_ceil(2));
                }
            }
        }
    }
    (case, difference)
}
