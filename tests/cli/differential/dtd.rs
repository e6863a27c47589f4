//! Random element types, and the declarations that spell them.

use fastrand::Rng;

use super::Chance;
use super::attributes::Attribute;
use super::model::{Child, Model};

const NAMES: &[&str] = &["doc", "sec", "a", "p", "e.f", "b", "h1", "g-h", "q"];

/// What text, attribute values and maps may refer to.
const ENTITIES: &[&str] = &[
    "<!ENTITY word \"Word\">",
    "<!ENTITY lines \"one\ntwo\n\">",
    "<!ENTITY nothing ''>",
    "<!ENTITY nested \"&word;&#38;#66;&#RE;&nothing;\">",
    "<!ENTITY cdata CDATA \"<c>&d;\ne\">",
    "<!ENTITY void CDATA \"\">",
    "<!ENTITY sdata SDATA \"[s\\x]\">",
    "<!ENTITY pi PI \"from entity\">",
    "<!ENTITY ms MS \"CDATA[<m>\">",
    "<!ENTITY md MD \"-- note --\">",
    "<!NOTATION gif PUBLIC \"-//T//NOTATION  GIF//EN\" \"viewer\">",
    "<!NOTATION tex SYSTEM>",
    "<!ATTLIST #NOTATION gif width NUMBER 10 label CDATA #IMPLIED>",
    "<!ENTITY pic SYSTEM \"pic.gif\" NDATA gif [label='A b']>",
    "<!ENTITY raw PUBLIC \"-//T//TEXT Raw//EN\" \"raw.tex\" CDATA tex>",
    "<!ENTITY sub SYSTEM \"sub.sgml\" SUBDOC>",
    "<!ENTITY % on \"INCLUDE\"><!ENTITY % off \"IGNORE\">",
];

pub const SUBDOCUMENT: &str = "<!DOCTYPE s [<!ELEMENT s O O (#PCDATA)><!ATTLIST s id ID #IMPLIED>\n\
    <!NOTATION gif SYSTEM><!ENTITY pic SYSTEM 'other.gif' NDATA gif>]>\n<s id=i0>\ninner&pic;\n";

const SHORT_REFERENCES: &[&str] = &[
    "&#TAB;",
    "&#RE;",
    "&#RS;",
    "&#RS;B",
    "&#RS;&#RE;",
    "&#RS;B&#RE;",
    "B&#RE;",
    "&#SPACE;",
    "BB",
    "--",
    "-",
    "*",
    "_",
    "[",
    "]",
    "~",
    "%",
];

pub enum Content {
    Empty,
    Cdata,
    Rcdata,
    Any,
    Model(Model),
}

pub struct Element {
    pub name: &'static str,
    pub omits_start: bool,
    pub omits_end: bool,
    pub content: Content,
    pub inclusions: Vec<usize>,
    pub exclusions: Vec<usize>,
    pub attributes: Vec<Attribute>,
}

/// The first element is the root. Models name only later ones, so that every one can be completed.
pub struct Dtd {
    pub elements: Vec<Element>,
    pub has_maps: bool,
    pub has_default_entity: bool,
    /// Whether `h1` is declared as the stem `h` with the rank 1.
    pub has_rank: bool,
}

impl Dtd {
    /// An ambiguous model is an error to test only where it is checked; elsewhere its meaning is open.
    pub fn generate(rng: &mut Rng, may_be_ambiguous: bool) -> Self {
        let count = rng.usize(2..=NAMES.len());
        Self {
            elements: (0..count)
                .map(|index| Element::generate(rng, index, count, may_be_ambiguous))
                .collect(),
            has_maps: rng.percent(25),
            has_default_entity: rng.percent(10),
            has_rank: rng.percent(20),
        }
    }

    /// The declarations that others depend on.
    pub fn entities(&self) -> Vec<String> {
        let default = self.has_default_entity.then_some("<!ENTITY #DEFAULT CDATA 'default'>");
        ENTITIES.iter().copied().chain(default).map(String::from).collect()
    }

    /// The declarations that may stand in any order.
    pub fn declarations(&self, rng: &mut Rng) -> Vec<String> {
        let mut declarations = Vec::new();
        for (index, element) in self.elements.iter().enumerate() {
            declarations.push(self.element_declaration(rng, index));
            if !element.attributes.is_empty() {
                let definitions: Vec<_> = element.attributes.iter().map(Attribute::definition).collect();
                let separator = rng.pick(&[" ", "\n  ", " -- why --\n  "]);
                declarations.push(format!("<!ATTLIST {} {}>", element.name, definitions.join(separator)));
            }
        }
        if self.has_maps {
            declarations.extend(["m1", "m2"].map(|name| self.map(rng, name)));
        }
        rng.shuffle(&mut declarations);
        declarations.into_iter().map(|declaration| dress(rng, declaration)).collect()
    }

    fn element_declaration(&self, rng: &mut Rng, index: usize) -> String {
        let element = &self.elements[index];
        let flag = |omits| if omits { 'O' } else { '-' };
        let mut content = match &element.content {
            Content::Empty => "EMPTY".into(),
            Content::Cdata => "CDATA".into(),
            Content::Rcdata => "RCDATA".into(),
            Content::Any => "ANY".into(),
            Content::Model(model) => model.spell(rng, NAMES),
        };
        for (sign, members) in [('-', &element.exclusions), ('+', &element.inclusions)] {
            if !members.is_empty() {
                let names: Vec<_> = members.iter().map(|&member| NAMES[member]).collect();
                content += &format!(" {sign}({})", names.join("|"));
            }
        }
        let mut parameter = String::new();
        if rng.percent(20) {
            parameter = format!("<!ENTITY % m{index} \"{content}\">\n");
            content = format!("%m{index}{}", rng.pick(&[";", "", "\n"]));
        }
        let name = if self.has_rank && element.name == "h1" { "h 1" } else { element.name };
        format!(
            "{parameter}<!ELEMENT {name} {} {} {content}>",
            flag(element.omits_start),
            flag(element.omits_end)
        )
    }

    fn map(&self, rng: &mut Rng, name: &str) -> String {
        let (tagged, user) =
            (rng.pick(&NAMES[1..self.elements.len()]), rng.pick(&NAMES[..self.elements.len()]));
        let (open, close) = (format!("{name}open"), format!("{name}shut"));
        let entities = ["word", "sdata", "cdata", "nothing", "pi", "nothing", "md", &open, &close];
        let count = rng.usize(1..5);
        let delimiters = rng.choose_multiple(SHORT_REFERENCES, count);
        let pairs: String =
            delimiters.iter().map(|text| format!(" \"{text}\" {}", rng.pick(&entities))).collect();
        let used = rng.pick(&[name, name, name, name, "#EMPTY"]);
        format!(
            "<!ENTITY {open} STARTTAG '{tagged}'><!ENTITY {close} ENDTAG '{tagged}'>\n\
             <!SHORTREF {name}{pairs}>\n<!USEMAP {used} {user}>"
        )
    }
}

/// Now and then puts a declaration in a marked section, or something idle beside it.
fn dress(rng: &mut Rng, declaration: String) -> String {
    match rng.u32(..40) {
        0 => format!("<![ %on; [\n{declaration}\n]]>"),
        1 => format!("<![ %off; [ <![ [ <?seen with -i> ]]> ]]>{declaration}"),
        2 => format!("<!-- one -- -- two -->{declaration}<!>"),
        3 => format!("<?in the DTD>{declaration}"),
        4 => format!("<!ENTITY word 'too late'>{declaration}"),
        _ => declaration,
    }
}

impl Element {
    fn generate(rng: &mut Rng, index: usize, count: usize, may_be_ambiguous: bool) -> Self {
        let content = content(rng, index, count, may_be_ambiguous);
        let has_model = matches!(content, Content::Model(_) | Content::Any);
        let is_empty = matches!(content, Content::Empty);
        let mut exception =
            |odds| if has_model && rng.percent(odds) { vec![rng.usize(1..count)] } else { vec![] };
        let (inclusions, exclusions) = (exception(20), exception(10));
        Self {
            name: NAMES[index],
            omits_start: rng.percent(if has_model { 35 } else { 5 }),
            omits_end: rng.percent(if is_empty { 90 } else { 60 }),
            content,
            inclusions,
            exclusions,
            attributes: Attribute::list(rng, is_empty),
        }
    }
}

fn content(rng: &mut Rng, index: usize, count: usize, may_be_ambiguous: bool) -> Content {
    let wanted = rng.usize(1..=4);
    let mut members: Vec<Child> = rng.choose_multiple((index + 1..count).map(Some), wanted);
    rng.shuffle(&mut members);
    if members.is_empty() || index > 1 && rng.percent(35) {
        return match rng.u32(..10) {
            0..3 => Content::Empty,
            3 => Content::Cdata,
            4 => Content::Rcdata,
            5 => Content::Any,
            _ => Content::Model(Model::mixed(&[])),
        };
    }
    match rng.u32(..100) {
        0..25 => return Content::Model(Model::mixed(&members)),
        25..30 => return Content::Model(Model::mixed(&[members[0], Some(index)])),
        30..40 => members.insert(rng.usize(..=members.len()), None),
        40..43 if may_be_ambiguous => members.push(rng.pick(&members)),
        _ => {}
    }
    Content::Model(Model::group(rng, &members))
}
