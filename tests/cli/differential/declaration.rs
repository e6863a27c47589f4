//! Random SGML declarations, and the changes of spelling that they call for in a document.

use fastrand::Rng;

use super::Chance;

const CHARACTERS: &str = "CHARSET
BASESET \"ISO Registration Number 177//CHARSET ISO/IEC 10646-1:1993 UCS-4 with implementation level 3//ESC 2/5 2/15 4/6\"
DESCSET 0 9 UNUSED 9 2 9 11 2 UNUSED 13 1 13 14 18 UNUSED 32 95 32 127 33 UNUSED 160 55136 160
CAPACITY PUBLIC \"ISO 8879:1986//CAPACITY Reference//EN\" SCOPE DOCUMENT SYNTAX SHUNCHAR NONE
BASESET \"ISO 646-1983//CHARSET International Reference Version (IRV)//ESC 2/5 4/0\" DESCSET 0 128 0
FUNCTION RE 13 RS 10 SPACE 32 TAB SEPCHAR 9";

const LINK: &str = "LINK SIMPLE NO IMPLICIT NO EXPLICIT NO OTHER CONCUR NO SUBDOC YES 9";

/// A character, what may stand for it, and the delimiters that have it.
type Respelling = (&'static str, &'static [&'static str], &'static [(&'static str, &'static str)]);

const DELIMITERS: &[Respelling] = &[
    ("<", &["{", "<<", "$<"], &[("STAGO", "<"), ("ETAGO", "</"), ("MDO", "<!"), ("PIO", "<?")]),
    (">", &["}}", ">>", "$>"], &[("TAGC", ">"), ("MDC", ">"), ("PIC", ">")]),
    ("&", &["^^", "&&"], &[("ERO", "&"), ("CRO", "&#"), ("AND", "&")]),
    ("%", &["$$", "%%"], &[("PERO", "%")]),
    (";", &["@@", ";;"], &[("REFC", ";")]),
    ("=", &["+=", "=="], &[("VI", "=")]),
    ("|", &["||", "!!"], &[("OR", "|")]),
];

const KEYWORDS: &[(&str, &str)] = &[
    ("ELEMENT", "TYPE"),
    ("ATTLIST", "ATTS"),
    ("PCDATA", "WORDS"),
    ("IMPLIED", "MAYBE"),
    ("INCLUDE", "KEEP"),
    ("IGNORE", "SKIP"),
    ("SYSTEM", "FILE"),
    ("DOCTYPE", "KIND"),
    ("USEMAP", "USE"),
];

#[derive(Default)]
pub struct Declaration {
    pub text: String,
    /// Replacements to make, in order, in all that follows it.
    spellings: Vec<(&'static str, &'static str)>,
}

fn switch(rng: &mut Rng, odds: u32) -> &'static str {
    if rng.percent(odds) { "YES" } else { "NO" }
}

impl Declaration {
    /// One that keeps the reference spellings.
    pub fn plain(rng: &mut Rng) -> Self {
        let [general, entity, omit, short] = [90, 20, 85, 85].map(|odds| switch(rng, odds));
        let quantities =
            rng.pick(&["", "", "NAMELEN 32", "TAGLVL 4", "ATTCNT 6", "GRPCNT 3", "LITLEN 60", "ENTLVL 1"]);
        let appinfo = rng.pick(&["NONE", "NONE", "'some info'"]);
        let text = format!(
            "<!SGML \"ISO 8879:1986\" {CHARACTERS}
NAMING LCNMSTRT \"\" UCNMSTRT \"\" LCNMCHAR \"-.\" UCNMCHAR \"-.\" NAMECASE GENERAL {general} ENTITY {entity}
DELIM GENERAL SGMLREF SHORTREF SGMLREF NAMES SGMLREF QUANTITY SGMLREF {quantities}
FEATURES MINIMIZE DATATAG NO OMITTAG {omit} RANK YES SHORTTAG {short}
{LINK} FORMAL YES APPINFO {appinfo}>\n"
        );
        Self { text, spellings: Vec::new() }
    }

    /// One with other delimiters, keywords and name characters, and often with Annex K.
    pub fn variant(rng: &mut Rng) -> Self {
        let (mut own, is_web) = (Self::default(), rng.percent(70));
        // Under Annex K a subdocument sends onsgmls into an endless loop.
        own.spellings.extend(is_web.then_some(("&sub;", "&raw;")));
        let general = if is_web && rng.percent(40) {
            own.spellings.push(("&#233 ", "&#xe9 "));
            " HCRO '&#38;#x'".into()
        } else {
            own.delimiters(rng)
        };
        let renamed = KEYWORDS.iter().filter(|_| rng.percent(10)).inspect(|&&pair| own.spellings.push(pair));
        let names: String = renamed.map(|(old, new)| format!(" {old} {new}")).collect();
        let (more, name) = rng.pick(&[("", "g-h"), ("_", "g_h"), (":", "g:h")]);
        own.spellings.push(("g-h", name));
        let (version, features) = match is_web {
            true => (" (WWW)", web_features(rng, general.contains("HCRO"))),
            false => ("", format!("SHORTTAG YES\n{LINK} FORMAL {}", switch(rng, 50))),
        };
        let entities = if is_web && rng.percent(30) { " ENTITIES 'lt' 60 'amp' 38" } else { "" };
        let [general_case, entity_case, omit] = [90, 20, 85].map(|odds| switch(rng, odds));
        own.text = format!(
            "<!SGML \"ISO 8879:1986{version}\" {CHARACTERS}
NAMING LCNMSTRT '' UCNMSTRT '' LCNMCHAR '-.{more}' UCNMCHAR '-.{more}'
NAMECASE GENERAL {general_case} ENTITY {entity_case}
DELIM GENERAL SGMLREF{general}
SHORTREF SGMLREF NAMES SGMLREF{names}
QUANTITY SGMLREF NAMELEN 32 LITLEN 4000{entities}
FEATURES MINIMIZE DATATAG NO OMITTAG {omit} RANK YES {features} APPINFO NONE>\n"
        );
        own
    }

    /// How much of it damage must spare: a character set that we do not know is only a warning.
    pub fn character_sets_length(&self) -> usize {
        self.text.find("FUNCTION").unwrap_or(0)
    }

    fn delimiters(&mut self, rng: &mut Rng) -> String {
        let mut text = String::new();
        for &(old, choices, delimiters) in DELIMITERS {
            if rng.percent(15) {
                let new = rng.pick(choices);
                self.spellings.push((old, new));
                for (name, usual) in delimiters {
                    text += &format!(
                        " {name} '{}'",
                        usual.replace(old, new).replace("&#", "&#38;#").replace('$', "&#36;")
                    );
                }
            }
        }
        text
    }

    pub fn spell(&self, text: &str) -> String {
        self.spellings.iter().fold(text.into(), |text, (old, new)| text.replace(old, new))
    }
}

fn web_features(rng: &mut Rng, is_validated: bool) -> String {
    let [empty, unclosed, empty_end, unclosed_end, default, name, value] = [(); 7].map(|()| switch(rng, 92));
    let net = rng.pick(&["ALL", "ALL", "ALL", "ALL", "IMMEDNET", "NO"]);
    let [normal, attlist, entity, notation, keep, integral] =
        [20, 30, 10, 30, 30, 30].map(|odds| switch(rng, odds));
    let normal = if net == "IMMEDNET" && rng.percent(90) { "YES" } else { normal };
    let element = rng.pick(&["NO", "NO", "YES", "ANYOTHER"]);
    let validity = if is_validated { "TYPE" } else { rng.pick(&["TYPE", "NOASSERT"]) };
    let references = if rng.percent(90) { "ANY" } else { rng.pick(&["INTERNAL", "NONE"]) };
    format!(
        "SHORTTAG STARTTAG EMPTY {empty} UNCLOSED {unclosed} NETENABL {net}
ENDTAG EMPTY {empty_end} UNCLOSED {unclosed_end} ATTRIB DEFAULT {default} OMITNAME {name} VALUE {value}
EMPTYNRM {normal} IMPLYDEF ATTLIST {attlist} DOCTYPE NO ELEMENT {element} ENTITY {entity} NOTATION {notation}
{LINK} FORMAL YES URN NO KEEPRSRE {keep} VALIDITY {validity} ENTITIES REF {references} INTEGRAL {integral}"
    )
}
