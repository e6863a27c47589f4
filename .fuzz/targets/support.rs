//! What the targets share.

use quick_xml::events::Event;
use quick_xml::name::ResolveResult;
use sgml_dtd::{EntityRequest, Limit, Limits, ResolveError, Resolver, Source, Warnings};
use sgml_parse::write::XmlOptions;
use table_model::Table;

/// Low enough that input within them is quick, so that a timeout is a finding.
pub fn limits() -> Limits {
    let lowered = [
        (Limit::Columns, 300),
        (Limit::GridSlots, 20_000),
        (Limit::AutomatonSize, 100_000),
        (Limit::Messages, 200),
    ];
    lowered.into_iter().fold(Limits::new(), |limits, (limit, value)| limits.with(limit, value))
}

/// Gives the same bytes for every external entity that is named by a system identifier alone.
pub struct OneFile(Vec<u8>);

impl Resolver for OneFile {
    fn open(&self, request: &EntityRequest<'_>) -> Result<Option<Source>, ResolveError> {
        Ok(request.public_id().is_none().then(|| Source::from_bytes("entity", self.0.clone())))
    }
}

/// The main file, and after the first byte 0x1C, its external entities. No file is ever opened.
pub fn files(bytes: &[u8]) -> (Source, OneFile) {
    let mut parts = bytes.splitn(2, |&byte| byte == 0x1C).map(<[u8]>::to_vec);
    (Source::from_bytes("main", parts.next().unwrap_or_default()), OneFile(parts.next().unwrap_or_default()))
}

/// The input's length chooses the options, so that any document can be a seed.
pub fn xml_options(bytes: &[u8]) -> XmlOptions {
    XmlOptions::new().with_entity_references(bytes.len() & 1 == 1).with_files(bytes.len() & 2 == 2)
}

/// The input's length chooses the optional checks too, since each set takes its own paths.
pub fn warnings(bytes: &[u8]) -> Warnings {
    const SETS: [&[&str]; 4] =
        [&[], &["all", "xml"], &["no-valid"], &["fully-tagged", "min-tag", "integral"]];
    SETS[bytes.len() >> 2 & 3].iter().fold(Warnings::new(), |all, class| all.with(class).unwrap())
}

/// Panics unless `xml` is one element, with declared prefixes and only the characters that XML allows.
pub fn assert_well_formed(xml: &[u8]) {
    let xml = std::str::from_utf8(xml).unwrap();
    assert!(
        xml.chars().all(|it| matches!(it, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)),
        "{xml}"
    );
    let (mut reader, mut depth, mut roots) = (quick_xml::NsReader::from_str(xml), 0, 0);
    reader.config_mut().enable_all_checks(true);
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_resolved_event().unwrap_or_else(|fault| panic!("{fault} in {xml}")) {
            (ResolveResult::Unknown(_), _) => panic!("an undeclared prefix in {xml}"),
            (_, Event::Start(tag)) => {
                assert!(tag.attributes().all(|attribute| attribute.is_ok()), "{xml}");
                (roots, depth) = (roots + usize::from(depth == 0), depth + 1);
            }
            (_, Event::End(_)) => depth -= 1,
            (_, Event::Text(text)) => assert!(depth > 0 || text.trim_ascii().is_empty(), "{xml}"),
            (_, Event::GeneralRef(_)) => assert!(depth > 0, "{xml}"),
            (_, Event::Eof) => return assert_eq!((roots, depth), (1, 0), "{xml}"),
            _ => {}
        }
    }
}

/// Panics unless exactly one cell covers each slot, in `table` and in the tables inside it.
pub fn assert_covered(table: &Table) {
    for group in table.groups() {
        let area: usize = group.cells().iter().map(|cell| cell.rowspan() * cell.colspan()).sum();
        assert_eq!(area, group.rows().len() * group.columns().len());
        for (index, cell) in group.cells().iter().enumerate() {
            assert!(
                cell.rows()
                    .all(|row| cell.columns().all(|column| group.index_at(row, column) == Some(index)))
            );
            cell.tables().iter().for_each(assert_covered);
        }
    }
}
