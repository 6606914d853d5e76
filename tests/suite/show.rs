//! What `show` says of an image, in words.
