//! What `check` warns of, and what `--strict` adds.
