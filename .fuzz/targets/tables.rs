//! The readers of tables in SGML, XML and HTML, and the rewriting of tables in place.

#![no_main]

use sgml_parse::Parser;
use sgml_parse::write::XmlWriter;
use sgmlkit_fuzz::{assert_covered, assert_well_formed, files, limits, xml_options};
use table_model::write::Fragments;
use table_model::{Options, Rewriter};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let ((source, entities), xml) = (files(bytes), xml_options(bytes));
    let parsing =
        xml.parser_options(sgml_parse::Options::new().with_resolver(entities).with_limits(limits()));
    let options = Options::new().with_parser(parsing);
    if let Ok(found) = table_model::read(source, &options) {
        found.tables().iter().for_each(assert_covered);
    }

    let Ok(mut parser) = Parser::new(files(bytes).0, options.parser()) else { return };
    let fragments = if bytes.len() & 4 == 0 { Fragments::xhtml() } else { Fragments::exchange() };
    let (mut writer, mut rewriter) = (XmlWriter::new(Vec::new(), &xml), Rewriter::new(fragments, &options));
    while let Ok(Some(event)) = parser.next_event() {
        if rewriter.event(&event, &mut writer).is_err() {
            break;
        }
    }
    assert_well_formed(&writer.finish().unwrap());
});
