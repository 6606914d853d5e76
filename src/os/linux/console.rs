//! Whether escapes work, and a screen to draw on.

pub(crate) use crate::os::terminal::Screen;

/// True if the terminal would print an escape as text, though it does not say so.
pub(crate) fn garbles_escapes() -> bool {
    false
}

/// True if the terminal was opened for this process alone. A file manager opens none.
pub(crate) fn is_its_own() -> bool {
    false
}
