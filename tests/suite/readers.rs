//! Dumps in the shapes that tools and people give them.
