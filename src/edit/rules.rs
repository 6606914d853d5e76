//! Which rules an edit is made by.

/// A line has to know the units that it finished with an earlier release, byte for byte.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Rules {
    #[default]
    Current,
    /// Those of panel schema 1: nothing follows and nothing more is derived, and a mode is the
    /// first timing scaled, in the first place with room.
    First,
}
