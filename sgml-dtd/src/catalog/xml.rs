//! OASIS XML catalogs, with the elements that they borrow from TR 9401.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::entries::{Catalog, Context, Kind};

/// Each element that is an entry, with the attributes that hold its key and its target.
const ENTRIES: [(&str, Kind, &str, &str); 12] = [
    ("public", Kind::Public, "publicId", "uri"),
    ("system", Kind::System, "systemId", "uri"),
    ("delegatePublic", Kind::DelegatePublic, "publicIdStartString", "catalog"),
    ("delegateSystem", Kind::DelegateSystem, "systemIdStartString", "catalog"),
    ("rewriteSystem", Kind::RewriteSystem, "systemIdStartString", "rewritePrefix"),
    ("systemSuffix", Kind::SystemSuffix, "systemIdSuffix", "uri"),
    ("doctype", Kind::Doctype, "name", "uri"),
    ("entity", Kind::Entity, "name", "uri"),
    ("notation", Kind::Notation, "name", "uri"),
    ("dtddecl", Kind::DtdDecl, "publicId", "uri"),
    ("sgmldecl", Kind::SgmlDecl, "", "uri"),
    ("document", Kind::Document, "", "uri"),
];

pub(super) fn read(text: &str, catalog: &mut Catalog) {
    let mut reader = Reader::from_str(text);
    let mut context = Context { overrides: true, base: 0 };
    let mut enclosing = Vec::new();
    loop {
        let rest = text.len().saturating_sub(reader.buffer_position() as usize);
        let (element, has_content) = match reader.read_event() {
            Ok(Event::Start(element)) => (element, true),
            Ok(Event::Empty(element)) => (element, false),
            Ok(Event::End(_)) => {
                context = enclosing.pop().unwrap_or(context);
                continue;
            }
            Ok(Event::Eof) => return,
            Ok(_) => continue,
            Err(cause) => {
                return catalog.fault(&format!("the catalog is not well-formed XML: {cause}"), text, rest);
            }
        };
        if enclosing.is_empty() && element.local_name().into_inner() != "catalog" {
            return catalog.fault(
                "this is not a catalog: its outermost element is not `catalog`",
                text,
                rest,
            );
        }
        let mut inner = context;
        if let Err(fault) = entry(&element, catalog, &mut inner) {
            catalog.fault(&fault, text, rest);
        }
        if has_content {
            enclosing.push(std::mem::replace(&mut context, inner));
        }
    }
}

fn entry(element: &BytesStart<'_>, catalog: &mut Catalog, context: &mut Context) -> Result<(), String> {
    let name = element.local_name().into_inner();
    let attributes: Vec<_> = element.attributes().with_checks(false).map_while(Result::ok).collect();
    let value = |wanted: &str| {
        let attribute = attributes.iter().find(|attribute| attribute.key.into_inner() == wanted)?;
        attribute.normalized_value(XmlVersion::Implicit1_0).ok()
    };
    let required = |wanted: &str| match wanted {
        "" => Ok(Cow::Borrowed("")),
        _ => {
            value(wanted).ok_or_else(|| format!("the catalog entry `{name}` lacks its `{wanted}` attribute"))
        }
    };
    if let Some(base) = value("xml:base") {
        catalog.set_base(&base, context);
    }
    if let Some(preference) = value("prefer") {
        context.overrides = preference != "system";
    }
    if name == "nextCatalog" {
        catalog.add_next(&required("catalog")?, *context);
    } else if let Some(&(_, kind, key, target)) = ENTRIES.iter().find(|entry| entry.0 == name) {
        catalog.add(kind, &required(key)?, &required(target)?, *context);
    }
    Ok(())
}
