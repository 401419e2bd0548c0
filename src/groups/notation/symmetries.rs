//! The text of a symmetry and of a group: the images of the sites, and then those of the colors if they change.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, Result};
use crate::base::text;
use crate::groups::group::Group;
use crate::groups::permutation::Permutation;
use crate::groups::symmetry::Symmetry;

pub(super) const WITH_COLORS: &str = "with colors";

impl fmt::Display for Symmetry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.colors[..] {
            [] => self.sites.fmt(f),
            colors => {
                f.pad(&format!("{} {WITH_COLORS} {}", self.sites, text::joined(colors, "; ")))
            }
        }
    }
}

impl FromStr for Symmetry {
    type Err = Error;

    fn from_str(input: &str) -> Result<Self> {
        let Some((sites, colors)) = input.split_once(WITH_COLORS) else {
            return input.parse::<Permutation>().map(Self::from);
        };
        Self::of_parts(sites.parse()?, colors.split(';').map(str::parse).collect::<Result<_>>()?)
    }
}

impl fmt::Display for Group {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&if self.generators().is_empty() {
            "()".to_owned()
        } else {
            text::joined(self.generators(), "\n")
        })
    }
}
