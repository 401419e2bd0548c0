//! Groups in the user's own terms, and groups made from other groups.

use std::fmt::Debug;
use std::hash::Hash;
use std::sync::Arc;

use crate::base::error::{Error, Result, collect_at_most};
use crate::core::sets::finite_set::FiniteSet;
use crate::core::sets::list::List;
use crate::core::sets::subsets::Subsets;
use crate::groups::action::{Action, on_cells};
use crate::groups::group::Group;
use crate::groups::group::Recipe;
use crate::groups::limits::MAX_SITES;
use crate::groups::permutation::Permutation;
use crate::groups::points::{Images, identity};

/// Groups from your own points, and from other groups. Those must keep the colors: [`join`](Self::join)
/// any color swaps afterwards.
///
/// ```
/// use multisieve::{Colorings, Group, SieveExt, sets::ColoringSet};
///
/// let graphs = Colorings::new(ColoringSet::new(15, 2)?, Group::symmetric(6)?.on_subsets(2)?)?;
/// assert_eq!(graphs.count()?, 156);
///
/// let rows_and_columns = Group::symmetric(12)?.product(Group::symmetric(12)?)?;
/// let matrices = Colorings::new(ColoringSet::new(144, 2)?, rows_and_columns)?;
/// assert_eq!(matrices.burnside_count()?.to_string(), "100455994644460412263071692");
/// # Ok::<(), multisieve::Error>(())
/// ```
impl Group {
    /// The group that `moves` generate on `points`. Site `i` is the `i`-th point.
    ///
    /// ```
    /// use multisieve::Group;
    ///
    /// let cells = (0..8).flat_map(|row| (0..8).map(move |col| (row, col)));
    /// let board = Group::from_moves(cells, &[&|&(row, col)| (col, 7 - row), &|&(row, col)| (col, row)])?;
    /// assert_eq!(board.order()?, 8u8.into());
    /// # Ok::<(), multisieve::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Duplicate`] for a point that stands twice, [`Error::LeavesSet`] or
    /// [`Error::NotAPermutation`] for a wrong move, or [`Error::TooLarge`] past 32,768 points.
    pub fn from_moves<P: Clone + Debug + Hash + Eq>(
        points: impl IntoIterator<Item = P>,
        moves: &[&dyn Fn(&P) -> P],
    ) -> Result<Self> {
        let points = collect_at_most("the number of points", points, MAX_SITES)?;
        let list = List::new(points.iter().cloned())?;
        let permutation = |(generator, next): (usize, &&dyn Fn(&P) -> P)| {
            let mut sources: Vec<Option<u16>> = vec![None; points.len()];
            for (site, point) in (0..).zip(&points) {
                let image = next(point);
                let Some(target) = list.rank(&image) else {
                    return Err(Error::LeavesSet {
                        generator,
                        element: format!("{point:?}"),
                        image: format!("{image:?}"),
                        advice: "mend the move, or add the image to the points",
                    });
                };
                if let Some(other) = sources[target as usize].replace(site) {
                    let other = &points[usize::from(other)];
                    let reason = format!(
                        "generator {generator} takes both {other:?} and {point:?} to {image:?}"
                    );
                    return Err(Error::NotAPermutation { reason });
                }
            }
            Ok(Permutation { images: sources.into_iter().flatten().collect() }.inverse())
        };
        Self::new(
            points.len(),
            moves.iter().enumerate().map(permutation).collect::<Result<Vec<_>>>()?,
        )
    }

    /// The action on the sets of `size` sites, in the order of [`Subsets`]. The pairs of vertices are the
    /// sites of a graph.
    ///
    /// # Errors
    /// [`Error::TooLarge`] past 32,768 sets, or [`Error::Unsupported`] if this group changes colors.
    pub fn on_subsets(self, size: usize) -> Result<Self> {
        let lists = collect_at_most(
            "the number of subsets",
            Subsets::new(self.sites(), size)?.elements(),
            MAX_SITES,
        )?;
        self.induced(Action { lists, are_sets: true })
    }

    /// The action on the lists of `length` sites, repeats included, in lexicographic order. The ordered
    /// pairs of vertices are the sites of a relation, row by row.
    ///
    /// # Errors
    /// [`Error::TooLarge`] past 32,768 lists, or [`Error::Unsupported`] if this group changes colors.
    pub fn on_tuples(self, length: usize) -> Result<Self> {
        let (sites, length) = (self.sites(), if self.sites() < 2 { length.min(1) } else { length });
        let count =
            checked_sites(u32::try_from(length).ok().and_then(|length| sites.checked_pow(length)))?;
        let list = |rank: usize| {
            (0..length as u32).rev().map(|place| rank / sites.pow(place) % sites).collect()
        };
        self.induced(Action { lists: (0..count).map(list).collect(), are_sets: false })
    }

    /// The group of a matrix whose rows this group permutes, and whose columns `columns` permutes, each
    /// by itself. The sites are the cells, row by row.
    ///
    /// # Errors
    /// [`Error::TooLarge`] past 32,768 cells, or [`Error::Unsupported`] if either changes colors.
    pub fn product(self, columns: Self) -> Result<Self> {
        let sites = checked_sites(self.sites().checked_mul(columns.sites()))?;
        let of_rows = self.on_sites()?.map(|rows| on_cells(&rows, &identity(columns.sites())));
        let of_cols = columns.on_sites()?.map(|cols| on_cells(&identity(self.sites()), &cols));
        Ok(Self::of_images(sites, of_rows.chain(of_cols))?
            .made_by(Recipe::Product(Arc::new([self, columns]))))
    }

    /// The group of `count` blocks of sites, one after the other, that can be exchanged, and on each of
    /// which this group acts by itself. That is the wreath product with the symmetric group. To exchange
    /// blocks and no more, start from [`trivial`](Self::trivial).
    ///
    /// # Errors
    /// [`Error::TooLarge`] past 32,768 sites, or [`Error::Unsupported`] if this group changes colors.
    pub fn in_blocks(self, count: usize) -> Result<Self> {
        let (sites, blocks) =
            (checked_sites(self.sites().checked_mul(count))?, Self::symmetric(count)?);
        let within = self
            .on_sites()?
            .map(|first| first.into_iter().chain(self.sites() as u32..sites as u32).collect());
        let between = blocks.on_sites()?.map(|blocks| on_cells(&blocks, &identity(self.sites())));
        let group = Self::of_images(sites, within.filter(|_| count > 0).chain(between))?;
        Ok(group.made_by(Recipe::Blocks(Arc::new(self), count)))
    }

    fn induced(self, action: Action) -> Result<Self> {
        let group = Self::of_images(
            action.lists.len(),
            self.on_sites()?.map(|element| action.of(&element)),
        )?;
        Ok(group.made_by(Recipe::Induced(Arc::new(self), Arc::new(action))))
    }

    fn on_sites(&self) -> Result<impl Iterator<Item = Images>> {
        if !self.keeps_colors() {
            return Err(Error::unsupported(
                "a group that changes colors cannot be built on: build on its permutations of the sites. If \
                 the colors follow the sites, as the entries of a multiplication table do, give each \
                 generator its permutation of the colors by `Symmetry::new` or `Symmetry::from_fn`. Use `join` only for \
                 colors that are exchanged on their own",
            ));
        }
        let points = self.points();
        Ok(self.generators().iter().map(move |generator| points.encode(generator)))
    }

    fn of_images(sites: usize, generators: impl Iterator<Item = Images>) -> Result<Self> {
        Self::new(
            sites,
            generators.map(|images| Permutation::from_fn(sites, |site| images[site] as usize)),
        )
    }
}

fn checked_sites(sites: Option<usize>) -> Result<usize> {
    sites
        .filter(|&sites| sites <= MAX_SITES.most)
        .ok_or_else(|| Error::too_large("the number of sites of the new group", MAX_SITES))
}
