//! Whether a group keeps a set of colorings to itself.

use super::set::composition::Composition;
use super::set::condition::Condition;
use crate::base::error::{Error, Result, same_length};
use crate::colorings::set::coloring_set::ColoringSet;
use crate::core::sets::finite_set::FiniteSet;
use crate::groups::group::Group;
use crate::groups::symmetry::Symmetry;

/// Refuses a group that does not fit `set`, and names the generator.
pub(crate) fn check(group: &Group, set: &ColoringSet) -> Result<()> {
    same_length("each permutation of the group", group.sites(), set.sites())?;
    for (generator, symmetry) in group.generators().iter().enumerate() {
        if let Some(degree) = symmetry.color_degree() {
            same_length(
                format_args!("the color permutation of generator {generator}"),
                degree,
                set.colors(),
            )?;
        }
        if let Some(reason) =
            breaks_allowed(symmetry, set).or_else(|| breaks_composition(symmetry, set))
        {
            return Err(Error::BreaksConstraint { generator, reason });
        }
        if let Some(reason) = breaks_condition(symmetry, set)? {
            return Err(Error::BreaksConstraint { generator, reason });
        }
    }
    Ok(())
}

/// Each allowed pair of a site and a color, with the color that it becomes.
fn recolorings<'a>(
    symmetry: &'a Symmetry,
    set: &'a ColoringSet,
) -> impl Iterator<Item = (usize, u16, u16)> + 'a {
    (0..set.sites()).flat_map(move |site| {
        set.allowed(site).iter().map(move |&color| (site, color, symmetry.recolor(site, color)))
    })
}

fn breaks_allowed(symmetry: &Symmetry, set: &ColoringSet) -> Option<String> {
    if set.allows_all() {
        return None;
    }
    recolorings(symmetry, set).find_map(|(site, color, image)| {
        let target = symmetry.sites.image(site)?;
        set.allowed(target).binary_search(&image).err()?;
        Some(format!("it takes color {color} on site {site} to color {image} on site {target}, which is not allowed"))
    })
}

fn breaks_composition(symmetry: &Symmetry, set: &ColoringSet) -> Option<String> {
    symmetry.color_degree()?;
    match &set.composition {
        Composition::Free => None,
        Composition::Content(counts) => {
            let count = |color: u16| counts[usize::from(color)];
            let mut first = vec![None; counts.len()];
            recolorings(symmetry, set).filter(|&(_, color, _)| count(color) > 0).find_map(|(site, color, image)| {
                let (other_site, other) = *first[usize::from(color)].get_or_insert((site, image));
                if other != image {
                    return Some(format!(
                        "it turns color {color} into {other} on site {other_site} and into {image} on site {site}, \
                         which changes the counts"
                    ));
                }
                (count(color) != count(image)).then(|| {
                    format!(
                        "it turns color {color}, whose count is {}, into color {image}, whose count is {}",
                        count(color),
                        count(image)
                    )
                })
            })
        }
        Composition::Sum(total) => {
            // Turning the colors upside down keeps a sum that is half of the greatest.
            let top = set.colors() - 1;
            let mirrors = 2 * *total as usize == top * set.sites()
                && recolorings(symmetry, set)
                    .all(|(_, color, image)| usize::from(color + image) == top);
            let (site, color, image) =
                recolorings(symmetry, set).find(|(_, color, image)| !mirrors && color != image)?;
            Some(format!(
                "it turns color {color} into {image} on site {site}, which changes the sum"
            ))
        }
    }
}

/// A symmetry may turn one condition into another, or into one that the others imply. So each is
/// added again as the symmetry leaves it, and must then exclude nothing.
fn breaks_condition(symmetry: &Symmetry, set: &ColoringSet) -> Result<Option<String>> {
    let colors = set.colors();
    for (number, condition) in set.conditions.iter().enumerate() {
        let of_image = |at: usize| {
            let (site, color) = (at / colors, (at % colors) as u16);
            condition.costs[usize::from(symmetry.sites.images[site]) * colors
                + usize::from(symmetry.recolor(site, color))]
        };
        let moved =
            Condition { costs: (0..condition.costs.len()).map(of_image).collect(), ..**condition };
        let is_known = set
            .conditions
            .iter()
            .any(|other| other.account == moved.account && other.costs == moved.costs);
        if !is_known && set.clone().with_condition(moved)?.size() != set.size() {
            return Ok(Some(format!(
                "it takes some colorings out of condition {number}, that the weights add up to {}",
                condition.total
            )));
        }
    }
    Ok(None)
}
