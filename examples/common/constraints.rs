//! The values of `--weighted`, `--require`, `--forbid` and `--sector`.

use std::str::FromStr;

use multisieve::Phase;
use multisieve::sets::Total;

use super::numbers;

/// A weight for each color, and their total.
#[derive(Clone)]
pub struct Weighted(pub Vec<i64>, pub Total);

impl FromStr for Weighted {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (weights, total) =
            text.split_once('=').ok_or("write W0,W1,..=T, where T is N, LOW..HIGH or N%M")?;
        Ok(Self(numbers::list(weights)?, parse_total(total)?))
    }
}

fn parse_total(total: &str) -> Result<Total, String> {
    Ok(match (total.split_once(".."), total.split_once('%')) {
        (Some((low, high)), _) => {
            (numbers::parse(low)?..=numbers::parse(high.trim_start_matches('='))?).into()
        }
        (_, Some((residue, modulus))) => {
            Total::residue(numbers::parse(residue)?, numbers::parse(modulus)?)
        }
        _ => numbers::parse::<i64>(total)?.into(),
    })
}

/// Sites, each with a color and a weight, and the total of those that hold.
#[derive(Clone)]
pub struct LocalCount(pub Vec<(usize, usize, i64)>, pub Total);

impl FromStr for LocalCount {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        const FORM: &str =
            "write SITE:COLOR,SITE:COLOR:WEIGHT,..=T, where T is N, LOW..HIGH or N%M";
        let (cells, total) = text.split_once('=').ok_or(FORM)?;
        let cell = |cell: &str| {
            let (site, rest) = cell.split_once(':').ok_or(FORM)?;
            let (color, weight) = rest.split_once(':').unwrap_or((rest, "1"));
            Ok((numbers::parse(site)?, numbers::parse(color)?, numbers::parse(weight)?))
        };
        Ok(Self(
            numbers::items(cells).map(cell).collect::<Result<_, String>>()?,
            parse_total(total)?,
        ))
    }
}

/// Sites, each with a color.
#[derive(Clone)]
pub struct Pattern(pub Vec<(usize, usize)>);

impl FromStr for Pattern {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let cell = |cell: &str| {
            let (site, color) =
                cell.split_once(':').ok_or("write SITE:COLOR,SITE:COLOR,.., such as 0:1,1:1")?;
            Ok((numbers::parse(site)?, numbers::parse(color)?))
        };
        numbers::items(text).map(cell).collect::<Result<_, String>>().map(Self)
    }
}

#[derive(Clone)]
pub struct Phases(pub Vec<Phase>);

impl FromStr for Phases {
    type Err = multisieve::Error;

    fn from_str(text: &str) -> multisieve::Result<Self> {
        numbers::items(text).map(str::parse).collect::<Result<_, _>>().map(Self)
    }
}
