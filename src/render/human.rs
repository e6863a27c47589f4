//! A diagnostic with its source line, for a person.

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};
use sgml_dtd::{Diagnostic, Inclusion, Location};

use super::excerpt::{Excerpt, Excerpts};
use super::visible;

/// Wider than any excerpt. Lines are cut beforehand, so the renderer need not.
const WIDTH: usize = 1000;

pub fn render(diagnostic: &Diagnostic, [places, notes]: &mut [Excerpts; 2], colored: bool) -> String {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let title = level.primary_title(lines(diagnostic.message())).id(diagnostic.code());
    let mut main = Group::with_title(title);
    let mut headings = Vec::new();
    if let Some(location) = diagnostic.location() {
        main = main.element(place(location, places.around(location), &mut headings));
    }
    if let Some(picture) = diagnostic.picture() {
        main = main.element(Level::NOTE.no_name().message(lines(picture)));
    }
    let unplaced = diagnostic.notes().iter().filter(|note| note.location().is_none());
    let remarks = unplaced.map(|note| lines(note.message())).chain(diagnostic.inclusions().iter().map(link));
    main = main.elements(remarks.map(|text| Level::NOTE.message(text)));
    main = main.elements(diagnostic.help().map(|help| Level::HELP.message(lines(help))));

    let mut groups = vec![main];
    for note in diagnostic.notes() {
        if let Some(location) = note.location() {
            let source = place(location, notes.around(location), &mut headings);
            groups.push(Level::NOTE.secondary_title(lines(note.message())).element(source));
        }
    }
    let renderer = if colored { Renderer::styled() } else { Renderer::plain() };
    let text = renderer.term_width(WIDTH).render(&groups);
    headings.iter().fold(text, |text, [shown, right]| text.replacen(shown, right, 1))
}

/// A snippet counts the column in its heading from its own start, which is wrong once the line is
/// cut. `headings` gets what it will say, and what it should.
fn place<'a>(at: &'a Location, excerpt: Option<Excerpt>, headings: &mut Vec<[String; 2]>) -> Element<'a> {
    let (file, line, column) = (visible(at.file()), at.line() as usize, at.column() as usize);
    let Some(Excerpt { text, mark }) = excerpt else {
        return Origin::path(file).line(line).char_column(column).into();
    };
    let shown = text[..mark.start].chars().count() + 1;
    if shown != column {
        headings.push([shown, column].map(|column| format!("{file}:{line}:{column}\n")));
    }
    Snippet::source(text).path(file).line_start(line).annotation(AnnotationKind::Primary.span(mark)).into()
}

fn link(inclusion: &Inclusion) -> String {
    let sigil = if inclusion.entity().starts_with('%') { "" } else { "&" };
    lines(&format!("in {sigil}{};, referred to at {}", inclusion.entity(), inclusion.location()))
}

fn lines(text: &str) -> String {
    text.lines().map(visible).collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_part_of_a_diagnostic_is_shown() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, format!("<row>\n{}<entry>b\n", "a".repeat(100))).unwrap();
        let name = file.path().to_str().unwrap();
        let diagnostic = Diagnostic::error("cell-overlap", "taken \x1b[2J")
            .at(Location::new(name, 2, 101))
            .with_picture("| a |\n| X |")
            .with_note("the row", Some(Location::new(name, 1, 1)))
            .with_inclusion("chapter", Location::new("book.sgml", 7, 2))
            .with_help("move it");
        let text = render(&diagnostic, &mut Default::default(), false).replace(name, "FILE");
        let expected = "\
error[cell-overlap]: taken ␛[2J
 --> FILE:2:101
  |
2 | …aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa<entry>b
  |                                                              ^^^^^^^
  |
  = | a |
    | X |
  = note: in &chapter;, referred to at book.sgml:7:2
  = help: move it
note: the row
 --> FILE:1:1
  |
1 | <row>
  | ^^^^^";
        assert_eq!(text, expected, "\n{text}");
    }
}
