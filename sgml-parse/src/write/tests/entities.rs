//! Entities, notations and the DOCTYPE declaration.

use super::*;
use crate::write::EntityMap;

const CHARACTERS: &str = "<!ELEMENT d - O (#PCDATA)><!ATTLIST d a CDATA #IMPLIED>
    <!ENTITY eacute SDATA '[eacute]'><!ENTITY logo SDATA '[logo]'><!ENTITY tex SDATA '\\TeX'>";

const GRAPHIC: &str = "<!ELEMENT d - O (#PCDATA)><!ATTLIST d src ENTITY #IMPLIED>
    <!NOTATION TIFF PUBLIC '-//A//NOTATION TIFF//EN'><!ATTLIST #NOTATION TIFF dpi NUMBER 300>
    <!ENTITY Fig SYSTEM 'a#1.tif' NDATA TIFF>";

#[test]
fn sdata_becomes_unicode_or_stays_visible() {
    let source = document(CHARACTERS, "<d a='&eacute;&tex;'>&eacute;&logo;&logo;&tex;&lost;");
    let expected = "<d a=\"é[tex: \\TeX]\">é[logo][logo][tex: \\TeX]&amp;lost;</d>";
    assert_xml(&source, expected, &["unmapped-character"; 2]);
    let map = EntityMap::new().with("logo", "™").with("tex", "<T>").with("eacute", "e").with("lost", "found");
    let mapped = convert(&source, &XmlOptions::new().with_entity_map(map));
    assert_eq!((mapped.xml.as_str(), mapped.codes.len()), ("<d a=\"e&lt;T&gt;\">e™™&lt;T&gt;found</d>", 0));
}

#[test]
fn an_entity_map_has_several_spellings() {
    let text = "\u{feff}# remark\r\na = U+41 U+1F600\r\n\r\nb\t&#66;&#x43; d\n&c; = ' '\n<!ENTITY d CDATA \"&#x44;\" -- e -->";
    let expected = EntityMap::new().with("a", "A😀").with("b", "BC d").with("c", " ").with("d", "D");
    assert_eq!(EntityMap::parse("map", text).unwrap(), expected);
    for bad in ["a", "a = U+D800", "a = &#x;", "= a", "<!ENTITY a>"] {
        let error = EntityMap::parse("map", &format!("\n{bad}")).unwrap_err();
        assert!(error.to_string().starts_with("map:2:"), "{bad}: {error}");
    }
}

#[test]
fn graphics_and_their_notations_are_declared() {
    let expected = "<!DOCTYPE d [\n<!NOTATION tiff PUBLIC \"-//A//NOTATION TIFF//EN\">\n\
        <!ENTITY Fig SYSTEM \"a%231.tif\" NDATA tiff>\n<?entity-attributes Fig dpi=\"300\"?>\n]>\n\
        <d src=\"Fig\"><?entity-reference name=\"Fig\" system=\"a#1.tif\" notation=\"tiff\"?></d>";
    assert_xml(
        &document(GRAPHIC, "<d src=Fig>&Fig;"),
        expected,
        &["changed-markup", "data-entity-reference"],
    );
}

#[test]
fn a_later_documents_graphics_are_described_by_instructions() {
    let xml = convert(&(document(MIXED, "<d></d>") + &document(GRAPHIC, "<d></d>")), &XmlOptions::new()).xml;
    let expected = "<?notation name=\"tiff\" public=\"-//A//NOTATION TIFF//EN\"?>\n\
                    <?unparsed-entity name=\"Fig\" system=\"a#1.tif\" notation=\"tiff\"?>";
    assert!(xml.starts_with("<documents>") && xml.contains(expected), "{xml}");
}

#[test]
fn a_notation_of_the_dtd_is_described_where_it_is_first_used() {
    let dtd = format!("{MIXED}<!NOTATION tex SYSTEM 't'><!ATTLIST b n NOTATION (tex) #IMPLIED>");
    let source = "<!DOCTYPE d SYSTEM 'd.dtd'><d><b n=TEX></b><b n=tex></b>";
    let xml = convert_with(source, with_files(&[("d.dtd", &dtd)]), &XmlOptions::new(), false).xml;
    assert_eq!(xml, "<d><?notation name=\"tex\" system=\"t\"?><b n=\"tex\"/><b n=\"tex\"/></d>");
}

#[test]
fn the_output_can_name_a_dtd() {
    let xml = XmlOptions::new().with_doctype(Some("-//A//DTD B//EN"), "b.dtd");
    assert_eq!(
        convert(&document(MIXED, "<d>"), &xml).xml,
        "<!DOCTYPE d PUBLIC \"-//A//DTD B//EN\" \"b.dtd\">\n<d></d>"
    );
}

#[test]
fn a_subdocument_is_written_in_place_with_its_own_names() {
    let inner = "<!DOCTYPE s [<!ELEMENT s O O (#PCDATA)>]>inner";
    let source = document(&format!("{MIXED}<!ENTITY s SYSTEM 's' SUBDOC>"), "<d><b>&s;</b><b>&s;");
    let xml = convert_with(&source, with_files(&[("s", inner)]), &XmlOptions::new(), false).xml;
    assert!(xml.ends_with("<d><b><s>inner</s></b><b><s>inner</s></b></d>"), "{xml}");
}

#[test]
fn references_are_kept_where_their_xml_is_balanced() {
    let declarations = "<!ELEMENT d - O (p+)><!ELEMENT p O O (#PCDATA|b)*><!ELEMENT b - - (#PCDATA)>
        <!ENTITY eacute SDATA '[eacute]'><!ENTITY name '<b/caf&eacute;/ \"5%\"'><!ENTITY open '<b>x'><!ENTITY lt CDATA '<'>";
    let source = document(declarations, "<d>&name;\n&name;&open;</b>&lt;");
    let expected = "<!DOCTYPE d [\n<!ENTITY eacute \"é\">\n<!ENTITY name \"<b>caf&eacute;</b> &#34;5&#37;&#34;\">\n]>\n\
                    <d>\n<p>&name;\n&name;<b>x</b>&lt;</p>\n</d>";
    assert_eq!(convert(&source, &XmlOptions::new().with_entity_references(true)).xml, expected);
}

fn book(files: &[(&str, &str)]) -> Converted {
    let each = |format: fn(usize, &str) -> String| {
        files.iter().enumerate().map(|(index, (name, _))| format(index, name)).collect::<String>()
    };
    let entities = each(|index, name| format!("<!ENTITY e{index} SYSTEM '{name}'>"));
    let declarations = format!("<!ELEMENT d - O (c+)><!ELEMENT c - O (#PCDATA)>{entities}");
    let source = document(&declarations, &format!("<d>{}", each(|index, _| format!("&e{index};"))));
    convert_with(&source, with_files(files), &XmlOptions::new().with_files(true), false)
}

#[test]
fn files_are_kept_with_the_end_tags_that_they_omit() {
    let converted = book(&[("one.sgml", "<c>a\n"), ("../up/two.sgm", "<c>b\n"), ("MAIN.ent", "<c>c")]);
    let expected = "<!DOCTYPE d [\n<!ENTITY e0 SYSTEM \"one.xml\">\n<!ENTITY e1 SYSTEM \"up/two.xml\">\n\
                    <!ENTITY e2 SYSTEM \"MAIN-4.xml\">\n]>\n<d>\n&e0;\n&e1;\n&e2;\n</d>";
    assert_eq!(converted.xml, expected);
    let files: Vec<_> = converted.files.iter().map(|(path, text)| format!("{path} {text}")).collect();
    assert_eq!(files, ["one.xml <c>a</c>", "up/two.xml <c>b</c>", "MAIN-4.xml <c>c</c>"]);
}

#[test]
fn a_file_that_is_not_balanced_is_written_in_place() {
    let converted = book(&[("one", "<c>a"), ("two", "b</c>")]);
    assert_eq!((converted.xml.as_str(), converted.codes), ("<d>\n<c>ab</c>\n</d>", vec!["file-not-kept"; 2]));
}
