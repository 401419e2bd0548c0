//! The two ways to a least image.

use std::sync::Mutex;

use super::all_images::AllImages;
use super::chain::state::Search;

/// The searches that no thread is using. Each keeps the rungs that it has built, and is large to move.
#[allow(clippy::vec_box)]
pub(crate) type Idle = Mutex<Vec<Box<Search>>>;

#[derive(Debug)]
pub(crate) enum Finder {
    Listed(AllImages),
    Chain,
}
