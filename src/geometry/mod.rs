//! Points, the lengths between them, and the directions around them.

pub(crate) mod cells;
pub(crate) mod kd_tree;
pub(crate) mod labelled;
pub(crate) mod point_set;
pub(crate) mod sites;
pub(crate) mod space;
