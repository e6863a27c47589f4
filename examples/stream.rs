//! Streams a document whose DTD and chapters are in memory. The file system is never touched.
//!
//!     cargo run --example stream

use sgml_parse::{Error, Event, MemoryResolver, Options, Parser};

const DTD: &str = "<!ELEMENT book O O (chapter+)>
    <!ELEMENT chapter - O (title, para+)>
    <!ELEMENT title O O (#PCDATA)>
    <!ELEMENT para - O (#PCDATA)>
    <!ENTITY one SYSTEM 'one.sgml'>";

fn main() -> Result<(), Error> {
    let files = MemoryResolver::new()
        .with("book.dtd", DTD)
        .with("one.sgml", "<chapter>Pumps\n<para>Prime before use.");
    let options = Options::new().with_resolver(files);
    let mut parser = Parser::from_text("<!DOCTYPE book SYSTEM 'book.dtd'>&one;", &options)?;
    while let Some(event) = parser.next_event()? {
        match event {
            Event::Start(tag) if tag.is_inferred() => {
                println!("{}: <{}>, inferred", tag.location(), tag.name())
            }
            Event::Start(tag) => println!("{}: <{}>", tag.location(), tag.name()),
            Event::Text(text) => println!("{}: {:?}", text.location(), text.as_str()),
            Event::Diagnostic(fault) => eprintln!("{fault}"),
            _ => {}
        }
    }
    Ok(())
}
