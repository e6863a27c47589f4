//! Lets a caller that looks at few elements, as a check of tables does, go without most events.
//!
//! An element that is of no interest is given only once something of interest starts inside it, and then
//! without its attributes. So the events still nest as the elements do.

/// What a caller wants of an element type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interest {
    /// No more than of its parent's content.
    None,
    /// Its tags.
    Tags,
    /// Its tags, and no more of its content than is of interest in itself.
    TagsAlone,
    /// Its tags and its content.
    Content,
}

/// What a caller wants to see. It may be given more.
pub trait Focus: Send + Sync + std::fmt::Debug {
    /// By the element's name.
    fn interest(&self, element: &str) -> Interest;

    /// Whether a value for this attribute makes any element's tags of interest.
    fn watches(&self, attribute: &str) -> bool;
}
