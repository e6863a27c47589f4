//! Generated documents, so that the benchmarks need nothing installed.

use std::fmt::Write;

/// How the same content is spelt.
#[derive(Clone, Copy, PartialEq)]
pub enum Spelling {
    Minimized,
    Xml,
}

const PROLOG: &str = r##"<!DOCTYPE manual [
<!ENTITY % paracon "#PCDATA|code|emph">
<!ENTITY % module PUBLIC "-//SGML Open//DTD Exchange Table Model 19960430//EN">
%module;
<!ELEMENT manual - - (section+)>
<!ELEMENT section - O (title, (para|table)+)>
<!ATTLIST section id ID #REQUIRED>
<!ELEMENT (title|para) - O (#PCDATA|code|emph|xref)*>
<!ELEMENT (code|emph) - - (#PCDATA)>
<!ELEMENT xref - O EMPTY>
<!ATTLIST xref to IDREF #REQUIRED>
]>
"##;

/// A manual of prose and tables, about 2 KB a section.
pub fn manual(sections: usize, spelling: Spelling) -> Result<String, std::fmt::Error> {
    let is_xml = spelling == Spelling::Xml;
    let end = |name: &str| if is_xml { format!("</{name}>") } else { String::new() };
    let [title, para, entry, row] = ["title", "para", "entry", "row"].map(end);
    let empty = if is_xml { "/" } else { "" };
    let mut text = format!("{}<manual>\n", if is_xml { "" } else { PROLOG });
    for section in 0..sections {
        writeln!(text, "<section id=\"s{section}\"><title>Pump {section}{title}")?;
        for _ in 0..6 {
            writeln!(
                text,
                "<para>Loosen the <code>M8</code> bolts in turn, and lift the cover <emph>straight</emph> up,\n\
                 so that the seal is not cut. Keep the washers: they are matched to their seats.{para}"
            )?;
        }
        writeln!(text, "<para>See <xref to=\"s{}\"{empty}>.{para}", section / 2)?;
        text += "<table><tgroup cols=\"3\"><tbody>\n";
        for part in 0..10 {
            writeln!(
                text,
                "<row><entry>P-{part}{entry}<entry>Hex bolt{entry}<entry align=\"right\">{part}.5{entry}{row}"
            )?;
        }
        writeln!(text, "{}{}</table>{}", end("tbody"), end("tgroup"), end("section"))?;
    }
    Ok(text + "</manual>\n")
}
