//! `sgml-parse`, with quick-xml on the same content as the ceiling. Throughput counts the bytes of the XML.

mod support;

use std::error::Error;
use std::hint::black_box;
use std::io::sink;

use criterion::{Criterion, Throughput};
use sgml_parse::write::{EsisOptions, EsisWriter, XmlOptions, XmlWriter};
use sgml_parse::{Document, Event, Options, Parser};
use support::{Spelling, manual};

type Outcome<T> = Result<T, Box<dyn Error>>;

fn each_event(text: &str, mut take: impl FnMut(&Event<'_>) -> Result<(), sgml_parse::Error>) -> Outcome<()> {
    let mut parser = Parser::from_text(text, &Options::new())?;
    while let Some(event) = parser.next_event()? {
        take(&event)?;
    }
    Ok(())
}

fn count_events(text: &str) -> Outcome<usize> {
    let mut count = 0;
    each_event(text, |event| {
        assert!(!matches!(event, Event::Diagnostic(fault) if fault.is_error()), "{event:?}");
        count += 1;
        Ok(())
    })?;
    Ok(count)
}

fn quick_xml(text: &str) -> Outcome<usize> {
    let (mut reader, mut count) = (quick_xml::Reader::from_str(text), 0);
    while black_box(reader.read_event()?) != quick_xml::events::Event::Eof {
        count += 1;
    }
    Ok(count)
}

fn main() -> Outcome<()> {
    let (sgml, xml) = (manual(1000, Spelling::Minimized)?, manual(1000, Spelling::Xml)?);
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("parse");
    group.throughput(Throughput::Bytes(xml.len() as u64));
    group.bench_function("quick-xml, no validation", |timer| timer.iter(|| quick_xml(&xml).unwrap()));
    group.bench_function("events, validated", |timer| timer.iter(|| count_events(&sgml).unwrap()));
    group
        .bench_function("tree", |timer| timer.iter(|| Document::from_text(&*sgml, &Options::new()).unwrap()));
    group.bench_function("to ESIS", |timer| {
        timer.iter(|| {
            let mut writer = EsisWriter::new(sink(), &EsisOptions::new());
            each_event(&sgml, |event| writer.event(event)).unwrap();
        });
    });
    group.bench_function("to XML", |timer| {
        timer.iter(|| {
            let mut writer = XmlWriter::new(sink(), &XmlOptions::new());
            each_event(&sgml, |event| writer.event(event)).unwrap();
        });
    });
    group.finish();
    criterion.final_summary();
    Ok(())
}
