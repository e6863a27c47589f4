//! A random instance of a DTD, minimized at random. Some omissions go too far, which is a test as well.

use fastrand::Rng;

use super::Chance;
use super::dtd::{Content, Dtd, Element};

const MAX_DEPTH: usize = 5;
const MAX_ELEMENTS: usize = 25;

const CHARACTERS: &[&str] = &[
    "text",
    "two words",
    "x",
    " ",
    "  ",
    "\t",
    "\n",
    "\n",
    "\n",
    "\n\n",
    " \n",
    "\n ",
    "\n \n",
    "é€",
    "a\\b",
    "< ",
    "& ",
    ">",
    "-",
    "--",
    "*",
    "_",
    "[",
    "] ",
    "~",
    "% ",
    "\"",
];
const REFERENCES: &[&str] = &[
    "&word;",
    "&word ",
    "&word\n",
    "&lines;",
    "&nothing;",
    "&nothing\n",
    "&nested;",
    "&cdata;",
    "&void;",
    "&sdata;",
    "&#65;",
    "&#233 ",
    "&#8364\n",
    "&#13;",
    "&#10;",
    "&#32;",
    "&#RE;",
    "&#RS;",
    "&#SPACE;",
    "&#TAB;",
    "&#60;",
];
const OTHER_DATA: &[&str] = &[
    "&pic;",
    "&raw;",
    "&sub;",
    "&ms;",
    "<![ CDATA [<a>&word;\n]]>",
    "<![RCDATA[\n<a>&word;&#65;]]>",
    "<![ TEMP RCDATA CDATA [&x;]]>",
    "<![CDATA[]]>",
];
const MARKUP: &[&str] = &[
    "<!-- comment -->",
    "<!--a\nb-- --c-->",
    "<!>",
    "<?pi>",
    "<?two\nlines>",
    "&pi;",
    "&md;",
    "&nothing;",
    "<![ IGNORE [ <a> <![ CDATA [\n]]> ]]>",
    "<![ %off; INCLUDE [x]]>",
    "<![[]]>",
];

pub struct Instance<'a> {
    rng: &'a mut Rng,
    dtd: &'a Dtd,
    /// The odds that a tag which may be omitted is.
    omission: u32,
    /// The odds of each short form of a tag.
    short_tags: u32,
    ids: usize,
    elements: usize,
    has_ranked: bool,
    open: Vec<&'a Element>,
    /// Whether text and elements also stand where the models do not allow them.
    pub has_strays: bool,
    /// Declarations of the entities into which parts of the instance were moved.
    pub entities: Vec<String>,
    pub files: Vec<(String, String)>,
}

impl<'a> Instance<'a> {
    pub fn new(rng: &'a mut Rng, dtd: &'a Dtd, is_minimized: bool) -> Self {
        let omission = if is_minimized { rng.pick(&[0, 30, 60, 95]) } else { 0 };
        let short_tags = if is_minimized { rng.pick(&[0, 3, 12]) } else { 0 };
        let (ids, elements, has_ranked, open, has_strays, entities, files) = Default::default();
        Self { rng, dtd, omission, short_tags, ids, elements, has_ranked, open, has_strays, entities, files }
    }

    pub fn element(&mut self, index: usize) -> String {
        let element = &self.dtd.elements[index];
        self.elements += 1;
        let (attributes, has_content_reference) = self.attributes(element);
        let is_empty = has_content_reference || matches!(element.content, Content::Empty);
        let name = self.name(element);
        self.open.push(element);
        let content = if is_empty { String::new() } else { self.content(element) };
        self.open.pop();

        let may_go = element.omits_start && attributes.is_empty() && !content.trim().is_empty();
        let start = if may_go && self.rng.percent(self.omission) {
            String::new()
        } else if self.rng.percent(self.short_tags) && !content.contains('/') {
            return format!("<{name}{attributes}/{content}{}", if is_empty { "" } else { "/" });
        } else if self.rng.percent(self.short_tags / 4) {
            "<>".into()
        } else {
            let is_unclosed = content.starts_with('<') && self.rng.percent(self.short_tags);
            format!(
                "<{name}{attributes}{}",
                if is_unclosed { "" } else { self.rng.pick(&[">", ">", ">", "\n>"]) }
            )
        };
        let end = if is_empty || element.omits_end && self.rng.percent(self.omission) {
            String::new()
        } else if self.rng.percent(self.short_tags) {
            self.rng.pick(&["</>".to_owned(), format!("</{name}<!>")].each_ref()).clone()
        } else {
            format!("</{name}{}>", self.rng.pick(&["", "", "", " "]))
        };
        start + &content + &end
    }

    fn name(&mut self, element: &Element) -> String {
        if self.dtd.has_rank && element.name == "h1" && std::mem::replace(&mut self.has_ranked, true) {
            return self.rng.pick(&["h", "h1"]).into();
        }
        if self.rng.percent(5) { element.name.to_uppercase() } else { element.name.into() }
    }

    fn attributes(&mut self, element: &Element) -> (String, bool) {
        let mut given: Vec<_> = element.attributes.iter().collect();
        given.retain(|attribute| self.rng.percent(if attribute.is_needed() { 97 } else { 30 }));
        given.retain(|attribute| !attribute.is_id_reference() || self.ids > 0 || self.rng.percent(10));
        self.rng.shuffle(&mut given);
        let mut text = String::new();
        for attribute in &given {
            text += self.rng.pick(&[" ", " ", "\n"]);
            text += &attribute.specify(self.rng, &mut self.ids);
        }
        (text, given.iter().any(|attribute| attribute.is_content_reference()))
    }

    fn content(&mut self, element: &Element) -> String {
        let is_brief = self.open.len() > MAX_DEPTH || self.elements > MAX_ELEMENTS;
        let mut children = Vec::new();
        match &element.content {
            Content::Model(model) => model.sample(self.rng, is_brief, &mut children),
            Content::Any if is_brief => {}
            Content::Any => children = vec![None, Some(self.rng.usize(1..self.dtd.elements.len())), None],
            _ => {
                return self.pieces(&[
                    CHARACTERS,
                    CHARACTERS,
                    REFERENCES,
                    &["<a>", "<!-- c -->", "<?p>", "</ "],
                ]);
            }
        }
        let is_mixed = !matches!(&element.content, Content::Model(model) if !model.has_data());
        let mut content = self.filler(is_mixed, is_brief);
        for child in children {
            let part = match child {
                Some(index) if self.is_excluded(index) && self.rng.percent(85) => continue,
                // Recursion through a mixed model is optional, and has to end somewhere.
                Some(_) if self.open.len() > 3 * MAX_DEPTH => continue,
                Some(index) => self.element(index),
                None => self.data(),
            };
            content += &self.wrap(part);
            content += &self.filler(is_mixed, is_brief);
        }
        content
    }

    fn is_excluded(&self, index: usize) -> bool {
        self.open.iter().any(|element| element.exclusions.contains(&index))
    }

    fn data(&mut self) -> String {
        let undeclared: &[&str] = if self.dtd.has_default_entity { &["&unknown;"] } else { CHARACTERS };
        self.pieces(&[
            CHARACTERS, CHARACTERS, CHARACTERS, REFERENCES, REFERENCES, MARKUP, OTHER_DATA, undeclared,
        ])
    }

    fn pieces(&mut self, kinds: &[&[&'static str]]) -> String {
        let count = self.rng.usize(..6);
        let piece = |_| {
            let kind = self.rng.pick(kinds);
            self.rng.pick(kind)
        };
        (0..count).map(piece).collect()
    }

    /// What may stand between children: space, markup that is no element, and inclusions.
    fn filler(&mut self, is_mixed: bool, is_brief: bool) -> String {
        let mut included: Vec<_> =
            self.open.iter().flat_map(|element| &element.inclusions).copied().collect();
        included.retain(|&index| !self.is_excluded(index));
        let space: &[&str] = if is_mixed { &["", "", "", "", "\n"] } else { &["", "\n", "\n", " ", "\n\t"] };
        let middle = match self.rng.u32(..100) {
            0..12 => self.rng.pick(MARKUP).into(),
            12..30 if !included.is_empty() && !is_brief => {
                let index = self.rng.pick(&included);
                self.element(index)
            }
            30..34 if self.dtd.has_maps => format!("<!USEMAP {}>", self.rng.pick(&["m1", "m2", "#EMPTY"])),
            40..55 if self.has_strays => self.data(),
            55..62 if self.has_strays && !is_brief => {
                let index = self.rng.usize(1..self.dtd.elements.len());
                self.element(index)
            }
            62..64 if self.has_strays => {
                format!("<new{}>{}</new>", self.rng.pick(&["", " a=b"]), self.data())
            }
            _ => return self.rng.pick(space).into(),
        };
        format!("{}{middle}{}", self.rng.pick(space), self.rng.pick(space))
    }

    /// Now and then moves a part into an entity or a marked section.
    fn wrap(&mut self, part: String) -> String {
        let name = format!("t{}", self.entities.len());
        let may_dangle = part.contains("i0") || part.contains("I0");
        let text = match self.rng.u32(..100) {
            0..4 => return format!("<![ {} [{part}]]>", self.rng.pick(&["", "INCLUDE", "%on;", "TEMP"])),
            4..9 if !part.contains('"') => format!("\"{part}\""),
            9..12 => {
                self.files.push((format!("{name}.ent"), part));
                format!("SYSTEM '{name}.ent'")
            }
            _ => return part,
        };
        self.entities.push(format!("<!ENTITY {name} {text}>"));
        let close = self.rng.pick(&[";", ";", "\n"]);
        // After a reference that swallows its line end, onsgmls places a dangling IDREF a line too low.
        format!("&{name}{}", if may_dangle { ";" } else { close })
    }
}
