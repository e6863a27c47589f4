//! Short ways to read a document and to say what came of it.

use sgml_dtd::Search;
use table_model::{Cell, Checker, Diagnostic, Group, Options, Source, Table, Tables};

/// Each takes no line of its own, so that the first line of what follows is line 1.
pub const CALS: &str = r#"<!DOCTYPE table PUBLIC "-//USA-DOD//DTD Table Model 951010//EN">"#;
pub const RFC1942: &str = r#"<!DOCTYPE table PUBLIC "-//IETF//DTD RFC 1942 Tables//EN">"#;
pub const XML: &str = r#"<?xml version="1.0"?>"#;

pub fn parser_options() -> sgml_parse::Options {
    sgml_parse::Options::new().with_search(Search::new().without_system())
}

pub fn options() -> Options {
    Options::new().with_parser(parser_options())
}

pub fn read_with(text: &str, options: &Options) -> Tables {
    table_model::read(Source::from_text("in", text), options).unwrap()
}

pub fn read(text: &str) -> Tables {
    read_with(text, &options())
}

pub fn check_with(text: &str, options: &Options) -> Vec<Diagnostic> {
    Checker::new(Source::from_text("in", text), options).unwrap().map(Result::unwrap).collect()
}

/// The one table of a document that has no errors.
pub fn table(text: &str) -> Table {
    let found = read(text);
    assert!(!found.diagnostics().iter().any(Diagnostic::is_error), "{:?}", summary(found.diagnostics()));
    assert_eq!(found.tables().len(), 1);
    found.into_tables().remove(0)
}

/// A CALS table of one group with columns named a, b, c…, and `rest` after the `colspec`s.
pub fn named_columns(cols: u8, rest: &str) -> String {
    let specs: String =
        (0..cols).map(|column| format!("<colspec colname={}>", char::from(b'a' + column))).collect();
    format!("{CALS}<table><tgroup cols={cols}>{specs}{rest}</table>")
}

/// The rows as `a | < | b`: `<` continues the cell to the left, `^` the one above, and `.` is implicit.
pub fn shape(group: &Group) -> Vec<String> {
    slots(group, |cell| if cell.is_implicit() { ".".to_owned() } else { cell.text().to_owned() })
}

/// The same with any one thing about each cell.
pub fn slots<T: ToString>(group: &Group, show: impl Fn(&Cell) -> T) -> Vec<String> {
    let slot = |row, column| match group.cell_at(row, column).unwrap() {
        cell if cell.row() < row => "^".to_owned(),
        cell if cell.column() < column => "<".to_owned(),
        cell => show(cell).to_string(),
    };
    let line =
        |row| (0..group.columns().len()).map(|column| slot(row, column)).collect::<Vec<_>>().join(" | ");
    (0..group.rows().len()).map(line).collect()
}

/// `r` for a rule to the right, `b` for one below, `-` for neither.
pub fn rules(cell: &Cell) -> &'static str {
    match (cell.rule_right(), cell.rule_below()) {
        (true, true) => "rb",
        (true, false) => "r",
        (false, true) => "b",
        (false, false) => "-",
    }
}

/// Top, bottom, left and right, as the letters of the lines that are drawn.
pub fn frame(table: &Table) -> String {
    let frame = table.frame();
    let sides = [(frame.top(), 't'), (frame.bottom(), 'b'), (frame.left(), 'l'), (frame.right(), 'r')];
    sides.into_iter().filter_map(|(is_drawn, side)| is_drawn.then_some(side)).collect()
}

/// Each as `LINE SEVERITY CODE`.
pub fn summary(faults: &[Diagnostic]) -> Vec<String> {
    let line = |fault: &Diagnostic| fault.location().map_or(0, |location| location.line());
    faults.iter().map(|fault| format!("{} {} {}", line(fault), fault.severity(), fault.code())).collect()
}

/// Asserts the faults, which a check must find as a read does, and the shape of the first group.
#[track_caller]
pub fn assert_repair(text: &str, faults: &[&str], rows: &[&str]) {
    let found = read(text);
    pretty_assertions::assert_eq!(summary(found.diagnostics()), faults);
    pretty_assertions::assert_eq!(check_with(text, &options()), found.diagnostics());
    pretty_assertions::assert_eq!(shape(&found.tables()[0].groups()[0]), rows);
}
