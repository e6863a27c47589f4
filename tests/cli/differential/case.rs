//! A whole case: the files of a document, perhaps damaged, and the flags to read it with.

use std::fmt;

use fastrand::Rng;

use super::Chance;
use super::declaration::Declaration;
use super::dtd::{Dtd, SUBDOCUMENT};
use super::instance::Instance;

pub const DOCUMENT: &str = "doc.sgml";

const OUTPUT_FLAGS: &[&str] = &[
    "-l",
    "-oid",
    "-oincluded",
    "-oempty",
    "-oomitted",
    "-otagomit",
    "-ocomment",
    "-onotation-sysid",
    "-ioff",
];

const WARNING_FLAGS: &[&str] = &[
    "-wall",
    "-wmixed",
    "-wshould",
    "-wdefault",
    "-wduplicate",
    "-wundefined",
    "-wunclosed",
    "-wempty",
    "-wnet",
    "-wmin-tag",
    "-wunused-map",
    "-wunused-param",
    "-wfully-tagged",
    "-wno-idref",
    "-wno-valid",
];

/// For these, only whether there is a warning is compared: we place some at the start of their markup.
pub const XML_FLAGS: &[&str] = &[
    "-winclusion",
    "-wexclusion",
    "-wand-group",
    "-wmixed-content-xml",
    "-wrank",
    "-wrcdata-content",
    "-wconref",
    "-wcurrent",
    "-wname-decl-value",
    "-watt-value-not-literal",
    "-wmissing-att-name",
    "-wps-comment",
    "-wrefc",
    "-wnamed-char-ref",
    "-wdata-delim",
    "-wtemp-ms",
    "-wrcdata-ms",
    "-winstance-include-ms",
    "-winstance-ignore-ms",
    "-winstance-param-entity",
    "-winternal-subset-ms",
    "-winternal-subset-ps-param-entity",
    "-wmissing-status-keyword",
    "-wempty-comment-decl",
    "-wcomment-decl-s",
    "-wexternal-data-entity-ref",
    "-wexplicit-sgml-decl",
    "-wdefault-entity",
];

const DAMAGE: &[&str] = &[
    "<",
    ">",
    "</",
    "/",
    "&",
    ";",
    "\"",
    "'",
    "--",
    "]]>",
    "<![",
    "<!",
    "(",
    ")",
    "|",
    ",",
    "=",
    "%",
    "\n",
    " ",
    "x",
    "<a>",
    "</a>",
    "<p>",
    "</p>",
    "<no>",
    "</>",
    "<>",
    "&no;",
    "%no;",
    " no=1",
    "&#9999999;",
    "\u{1}",
];

#[derive(Clone)]
pub struct Case {
    pub flags: Vec<&'static str>,
    /// Names and texts, the document first.
    pub files: Vec<(String, String)>,
    /// How our copy of the files ends its lines. That of onsgmls has line feeds, since all must read alike.
    pub line_end: &'static str,
    /// The damage added or took away a quote, so that literals and markup change places.
    pub has_lost_a_quote: bool,
}

/// What a run of cases puts to the test.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// Instances that follow their DTD, a quarter of them damaged.
    Minimized,
    /// Instances with text and elements out of place, read with `-wno-valid`, so that their ESIS is compared.
    Unvalidated,
    /// Instances under SGML declarations that change the syntax and the features.
    Declared,
}

impl Case {
    pub fn generate(seed: u64, family: Family) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let mut dtd = Dtd::generate(rng, family == Family::Minimized);
        dtd.has_default_entity &= family != Family::Unvalidated;
        let syntax = match family {
            Family::Declared => Declaration::variant(rng),
            _ if rng.percent(12) => Declaration::plain(rng),
            _ => Declaration::default(),
        };
        let declaration = &syntax.text;
        dtd.has_default_entity &= !declaration.contains("ENTITY YES NOTATION");
        // HCRO makes onsgmls miss some blanks, where they are short references or part misplaced words.
        dtd.has_maps &= !declaration.contains("HCRO");
        let mut instance = Instance::new(rng, &dtd, !declaration.contains("TAG NO"));
        instance.has_strays = family == Family::Unvalidated || declaration.contains("NOASSERT");
        let root = instance.element(0);
        let Instance { entities, mut files, .. } = instance;

        let mut subset = [dtd.entities(), entities, dtd.declarations(rng)].concat();
        let mut external = "";
        if rng.percent(30) {
            files.push(("doc.dtd".into(), subset.split_off(rng.usize(..subset.len())).join("\n")));
            external = rng.pick(&[" SYSTEM 'doc.dtd'", " PUBLIC \"-//T//DTD Doc//EN\"\n\"doc.dtd\""]);
        }
        let [before, between, after] =
            [(); 3].map(|()| rng.pick(&["", "\n", "\n", "\n<?pi>\n", "<!-- c -->\n "]));
        let subset = subset.join("\n");
        let text = format!("{before}<!DOCTYPE doc{external} [\n{subset}\n]>{between}{root}{after}");
        files.insert(0, (DOCUMENT.into(), text));
        files.iter_mut().for_each(|(_, text)| *text = syntax.spell(text));
        files[0].1.insert_str(0, declaration);
        let quotes = |files: &[(String, String)]| {
            files.iter().map(|(_, text)| text.matches(['"', '\'']).count()).sum::<usize>()
        };
        let quotes_before = quotes(&files);
        if rng.percent(25) {
            let index = rng.usize(..files.len());
            let reach = if index == 0 && rng.percent(65) {
                root.len() + after.len()
            } else if index == 0 && family != Family::Declared {
                files[0].1.len() - declaration.len()
            } else if index == 0 {
                files[0].1.len() - syntax.character_sets_length()
            } else {
                usize::MAX
            };
            damage(rng, &mut files[index].1, reach);
        }
        let has_lost_a_quote = quotes(&files) != quotes_before;
        files.push(("sub.sgml".into(), syntax.spell(SUBDOCUMENT)));
        let line_end = if rng.percent(8) { rng.pick(&["\r\n", "\r"]) } else { "\n" };
        let output_flags = rng.pick(&[0, 0, 0, 1, 3]);
        let mut flags = rng.choose_multiple(OUTPUT_FLAGS.iter().copied(), output_flags);
        if family == Family::Unvalidated {
            flags.push("-wno-valid");
        } else if rng.percent(15) {
            flags.push(rng.pick(WARNING_FLAGS));
        } else if rng.percent(10) {
            flags.push(rng.pick(XML_FLAGS));
        }
        // With -ocomment, onsgmls ends a data line at an empty comment declaration; the data is the same.
        flags.retain(|&flag| {
            flag != "-ocomment" || files.iter().all(|(_, text)| !text.contains(&syntax.spell("<!>")))
        });
        // Under KEEPRSRE we may give a line number inside data that onsgmls has in one piece.
        flags.retain(|&flag| flag != "-l" || !declaration.contains("KEEPRSRE YES"));
        // onsgmls reads -i through a reference of its own making.
        flags.retain(|&flag| flag != "-ioff" || !declaration.contains("REF NONE"));
        // To onsgmls, -wno-valid implies every undeclared entity, and a default entity conflicts with that.
        flags.retain(|&flag| flag != "-wno-valid" || !dtd.has_default_entity);
        Self { flags, files, line_end, has_lost_a_quote }
    }
}

/// Cuts, or puts something in, within the last `reach` bytes.
fn damage(rng: &mut Rng, text: &mut String, reach: usize) {
    let boundary = |at: usize| (at..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len());
    let start = boundary(rng.usize(text.len().saturating_sub(reach)..=text.len()));
    let (end, replacement) = match rng.u32(..20) {
        0 => (text.len(), ""),
        1..9 => (boundary(start + rng.usize(1..8)), ""),
        _ => (start, rng.pick(DAMAGE)),
    };
    text.replace_range(start..end, replacement);
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "flags: {}; line end: {:?}", self.flags.join(" "), self.line_end)?;
        let mut files = self.files.iter().filter(|(_, text)| !text.is_empty());
        files.try_for_each(|(name, text)| writeln!(f, "{name}: {text:?}"))
    }
}
