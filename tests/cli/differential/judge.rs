//! Runs both programs on a case, and makes a case on which they disagree small.

use std::path::Path;
use std::time::Duration;

use assert_cmd::Command;

use super::case::{Case, DOCUMENT, XML_FLAGS};

/// Some documents send onsgmls into an endless loop.
const PATIENCE: Duration = Duration::from_secs(10);

pub enum Verdict {
    Agree {
        is_valid: bool,
    },
    /// Both reject it, at different lines. onsgmls may first fault the text inside the runaway literal.
    LostQuote,
    /// The damage left text before the prolog, which we skip on purpose as header lines.
    Header,
    /// onsgmls crashed or did not end, and we gave a result.
    NoOracle,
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
        command.args(&case.flags).arg(DOCUMENT).current_dir(folder).timeout(PATIENCE);
        command.envs([("SP_CHARSET_FIXED", "YES"), ("SP_ENCODING", "utf-8"), ("SGML_CATALOG_FILES", "")]);
        let output = command.output().unwrap_or_else(|cause| panic!("cannot run {command:?}: {cause}"));
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self { status: output.status.code(), esis: text(&output.stdout), messages: text(&output.stderr) }
    }

    /// Whether the first message of a kind has these words.
    fn says(&self, letter: &str, words: &str) -> bool {
        self.messages(letter).next().is_some_and(|first| first.text.contains(words))
    }

    fn messages(&self, letters: &str) -> impl Iterator<Item = Message<'_>> {
        self.messages
            .lines()
            .filter_map(Message::parse)
            .filter(move |message| letters.contains(message.letter))
    }
}

#[derive(Debug)]
struct Message<'a> {
    /// The file and the line.
    place: (&'a str, &'a str),
    letter: &'a str,
    text: &'a str,
}

impl<'a> Message<'a> {
    /// `program:file:line:column:letter: text`. At a record start, onsgmls gives no column.
    fn parse(line: &'a str) -> Option<Self> {
        let (head, text) = line.split_once(": ")?;
        match head.split(':').collect::<Vec<_>>()[..] {
            [_, file, line, .., letter] => Some(Self { place: (file, line), letter, text }),
            _ => None,
        }
    }
}

pub fn judge(case: &Case) -> Verdict {
    let folder = tempfile::tempdir().unwrap();
    let write = |line_end| {
        for (name, text) in &case.files {
            std::fs::write(folder.path().join(name), text.replace('\n', line_end)).unwrap();
        }
    };
    write("\n");
    let oracle = Run::new(Command::new("onsgmls"), case, folder.path());
    if case.line_end != "\n" {
        write(case.line_end);
    }
    let mut program = Command::new(std::env::var("SGMLKIT").unwrap_or(env!("CARGO_BIN_EXE_sgmlkit").into()));
    program.arg("esis");
    let ours = Run::new(program, case, folder.path());

    if oracle.status.is_none() && matches!(ours.status, Some(0 | 1)) {
        return Verdict::NoOracle;
    }
    let is_valid = oracle.status == Some(0);
    let difference = match compare_errors(&ours, &oracle) {
        Some(_) if case.has_lost_a_quote && [ours.status, oracle.status] == [Some(1); 2] => {
            return Verdict::LostQuote;
        }
        Some(_) if ours.says("W", "before the first tag") && oracle.says("E", "not allowed in prolog") => {
            return Verdict::Header;
        }
        None if is_valid => {
            compare_esis(&ours.esis, &oracle.esis).or_else(|| compare_warnings(case, &ours, &oracle))
        }
        difference => difference,
    };
    difference.map_or(Verdict::Agree { is_valid }, Verdict::Disagree)
}

fn compare_errors(ours: &Run, oracle: &Run) -> Option<Difference> {
    let [first, wanted] = [ours, oracle].map(|run| run.messages("EQX").next());
    let is_same = match (&first, &wanted) {
        // Dangling IDREFs come last, and onsgmls lists them in no order.
        (Some(first), Some(wanted)) if wanted.letter == "X" => {
            oracle.messages("X").any(|any| any.place == first.place)
        }
        _ => first.as_ref().map(|first| first.place) == wanted.as_ref().map(|wanted| wanted.place),
    };
    (!is_same || ours.status != oracle.status).then(|| difference([ours, oracle], [first, wanted]))
}

/// The same lines must have a warning, in any order.
fn compare_warnings(case: &Case, ours: &Run, oracle: &Run) -> Option<Difference> {
    let flag = case.flags.iter().find(|flag| flag.starts_with("-w"))?;
    let is_same =
        |one: &Message<'_>, other: &Message<'_>| one.place == other.place || XML_FLAGS.contains(flag);
    let unmatched = [(ours, oracle), (oracle, ours)].map(|(one, other)| {
        one.messages("W").find(|warning| other.messages("W").all(|any| !is_same(&any, warning)))
    });
    unmatched.iter().any(Option::is_some).then(|| difference([ours, oracle], unmatched))
}

fn difference(runs: [&Run; 2], messages: [Option<Message<'_>>; 2]) -> Difference {
    let (mut kind, mut detail) = (String::new(), String::new());
    for ((name, run), message) in ["ours", "onsgmls"].into_iter().zip(runs).zip(messages) {
        let status = run.status.unwrap_or(-1);
        let Message { place: (file, line), text, .. } =
            message.unwrap_or(Message { place: ("", ""), letter: "", text: "" });
        kind += &format!("{status} {:?} ", text.split('"').next());
        detail += &format!("\n  {name}, exit {status}: {file}:{line}: {text}");
    }
    Difference { kind, detail }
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
    let cuts: [(&[char], &[usize]); 2] = [(&['>'], &[usize::MAX, 16, 4, 2, 1]), (&['>', ';', '\n'], &[3, 1])];
    for ((separators, lengths), file) in cuts
        .into_iter()
        .flat_map(|cut| (0..case.files.len()).map(move |file| (cut, file)))
        .collect::<Vec<_>>()
    {
        let text = case.files[file].1.clone();
        let mut pieces: Vec<_> = text.split_inclusive(separators).collect();
        for &length in lengths {
            let mut end = pieces.len();
            while end > 0 {
                let start = end.saturating_sub(length);
                let mut smaller = case.clone();
                smaller.files[file].1 = [&pieces[..start], &pieces[end..]].concat().concat();
                if keep_if_same(&mut case, smaller) {
                    pieces.drain(start..end);
                    end = start;
                } else {
                    end = end.saturating_sub(length);
                }
            }
        }
    }
    (case, difference)
}
