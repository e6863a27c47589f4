//! Random attribute definitions, and values for them in every way of writing one.

use fastrand::Rng;

use super::Chance;

/// A name, a declared value, and values that fit it.
type Kind = (&'static str, &'static str, &'static [&'static str]);

const TEXTS: &[&str] = &[
    "plain",
    "",
    " two  words ",
    "a\nb\tc",
    "&word; &cdata;",
    "&sdata;x&sdata;",
    "&#65;&#10;&#13;&#9;&#RE;&#RS;&#TAB;&#SPACE;",
    "&lines;",
    "back\\slash é €",
    "<b> & ]]> /",
    "&word\nb",
    "Mixed.Case-1",
];

const KINDS: &[Kind] = &[
    ("id", "ID", &[]),
    ("to", "IDREF", &["i0", "I0", " i0 "]),
    ("tos", "IDREFS", &["i0", "i0  I0"]),
    ("text", "CDATA", TEXTS),
    ("alt", "CDATA", TEXTS),
    ("name", "NAME", &["Abc", " x.y ", "&word;"]),
    ("names", "NAMES", &["a", "a  B\nc", "a&#SPACE;b"]),
    ("n", "NUMBER", &["0", "007", " 12", "&#49;"]),
    ("ns", "NUMBERS", &["1", "1 02\t3"]),
    ("tok", "NMTOKEN", &["-x", "1a", ".5"]),
    ("toks", "NMTOKENS", &["a", " 1 -b c. "]),
    ("nu", "NUTOKEN", &["1a", "2.5"]),
    ("nus", "NUTOKENS", &["1a 2b", "3"]),
    ("ent", "ENTITY", &["pic", "cdata", "sdata", "sub", "raw"]),
    ("ents", "ENTITIES", &["pic", "raw  pic sdata"]),
    ("form", "NOTATION (gif|tex)", &["gif", "TEX"]),
    ("side", "(left|right|1st)", &["left", "RIGHT", "1st"]),
    ("flag", "(flag)", &["flag"]),
];

pub struct Attribute {
    kind: Kind,
    default: String,
}

impl Attribute {
    pub fn list(rng: &mut Rng, is_empty_element: bool) -> Vec<Self> {
        let count = rng.pick(&[0, 0, 1, 2, 3, 5]);
        let mut kinds = rng.choose_multiple(KINDS.iter().copied(), count);
        rng.shuffle(&mut kinds);
        kinds.retain(|kind| !(is_empty_element && kind.0 == "form"));
        kinds.into_iter().map(|kind| Self { kind, default: default(rng, kind, is_empty_element) }).collect()
    }

    pub fn definition(&self) -> String {
        format!("{} {} {}", self.kind.0, self.kind.1, self.default)
    }

    pub fn is_needed(&self) -> bool {
        self.default == "#REQUIRED" || self.default == "#CURRENT"
    }

    pub fn is_id_reference(&self) -> bool {
        self.kind.1.starts_with("IDREF")
    }

    pub fn is_content_reference(&self) -> bool {
        self.default == "#CONREF"
    }

    /// The attribute as a tag gives it. `ids` counts the IDs so far.
    pub fn specify(&self, rng: &mut Rng, ids: &mut usize) -> String {
        let (name, declared, values) = self.kind;
        if let Some(fixed) = self.default.strip_prefix("#FIXED ") {
            return format!("{name}={fixed}");
        }
        let value = if declared == "ID" { format!("i{ids}") } else { rng.pick(values).to_owned() };
        *ids += usize::from(declared == "ID");
        if declared.starts_with('(') && rng.percent(40) {
            return value;
        }
        format!("{name}{}{}", rng.pick(&["=", "=", "=", " = ", "=\n"]), literal(rng, &value))
    }
}

fn default(rng: &mut Rng, (_, declared, values): Kind, is_empty_element: bool) -> String {
    match rng.u32(..100) {
        0..10 => "#REQUIRED".into(),
        _ if declared == "ID" || declared.starts_with("IDREF") && rng.percent(80) => "#IMPLIED".into(),
        10..18 => "#CURRENT".into(),
        18..24 if !is_empty_element => "#CONREF".into(),
        24..60 => {
            let value = rng.pick(values);
            // onsgmls finds no value equal to a fixed one that has a CDATA or SDATA entity, not even itself.
            let is_fixed = rng.percent(25) && !value.contains("data;");
            format!("{}{}", if is_fixed { "#FIXED " } else { "" }, literal(rng, value))
        }
        _ => "#IMPLIED".into(),
    }
}

fn literal(rng: &mut Rng, value: &str) -> String {
    let is_token = !value.is_empty() && value.chars().all(|next| next.is_ascii_alphanumeric() || next == '.');
    let quote = if is_token && rng.bool() { "" } else { rng.pick(&["\"", "'"]) };
    format!("{quote}{value}{quote}")
}
