//! A diagnostic as one line of JSON.

use serde::Serialize;
use sgml_dtd::{Diagnostic, Location};

#[derive(Serialize)]
struct Line<'a> {
    severity: String,
    code: &'a str,
    #[serde(flatten)]
    place: Place<'a>,
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    subject: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<Note<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    picture: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    entities: Vec<Reference<'a>>,
}

#[derive(Serialize)]
struct Place<'a> {
    file: Option<&'a str>,
    line: Option<u32>,
    column: Option<u32>,
}

#[derive(Serialize)]
struct Note<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    message: &'a str,
}

#[derive(Serialize)]
struct Reference<'a> {
    entity: &'a str,
    #[serde(flatten)]
    place: Place<'a>,
}

fn place(location: Option<&Location>) -> Place<'_> {
    Place {
        file: location.map(Location::file),
        line: location.map(Location::line),
        column: location.map(Location::column),
    }
}

pub fn render(diagnostic: &Diagnostic) -> String {
    let (notes, links) = (diagnostic.notes().iter(), diagnostic.inclusions().iter());
    let line = Line {
        severity: diagnostic.severity().to_string(),
        code: diagnostic.code(),
        place: place(diagnostic.location()),
        message: diagnostic.message(),
        subject: diagnostic.subject(),
        notes: notes.map(|note| Note { place: place(note.location()), message: note.message() }).collect(),
        help: diagnostic.help(),
        picture: diagnostic.picture(),
        entities: links
            .map(|link| Reference { entity: link.entity(), place: place(Some(link.location())) })
            .collect(),
    };
    serde_json::to_string(&line).expect("strings and numbers always serialize")
}
