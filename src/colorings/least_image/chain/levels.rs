//! The levels that one search has met so far, and the links between them. They come from a [catalog](super::catalog).

use std::sync::{Arc, Mutex};

use super::catalog::{Builder, Catalog, Link, WORK_PER_BYTE};
use super::forms::code_of;
use super::level::Level;
use super::steps::{Layout, Steps};
use crate::base::error::Result;
use crate::base::mix::FastMap;
use crate::core::driver::scans::lock;
use crate::groups::chain::Chain;
use crate::groups::group::Group;
use crate::groups::points::{Images, inverse};

/// The levels are forgotten once they take more than this, and many times what the first does.
/// The unit tests have little, so that they often start afresh.
const ROOM: usize = if cfg!(test) { 1 << 14 } else { 24 << 20 };

/// The catalog that some searches share. The first that runs out of room puts an empty one in its place.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shelf(Arc<Mutex<Arc<Mutex<Catalog>>>>);

#[derive(Debug)]
pub(crate) struct Levels {
    pub(super) layout: Layout,
    group: Arc<Chain>,
    shelf: Shelf,
    pub(super) builder: Builder,
    pub(super) levels: Vec<Level>,
    /// Each with the level that it leads to.
    pub(super) links: Vec<(u32, Arc<Link>)>,
    /// The level of each shape, and the number of each link by its address.
    level_numbers: FastMap<u64, u32>,
    link_numbers: FastMap<u64, u32>,
    pub(super) steps: Steps,
    /// Two steps for each depth, which hold the minimizers that no code can name.
    spare_steps: Vec<[u32; 2]>,
    /// What is left out after the last block, by its level and form.
    last_stabilizers: FastMap<(u32, Vec<u16>), Vec<Images>>,
    room: usize,
}

impl Levels {
    /// For colorings of so many colors. All that use the `shelf` have this group and these colors.
    pub(crate) fn new(group: &Group, colors: usize, shelf: Shelf) -> Result<Self> {
        Self::of(Layout::new(group, colors), group.chain()?.clone(), shelf)
    }

    fn of(layout: Layout, group: Arc<Chain>, shelf: Shelf) -> Result<Self> {
        let mut builder = Builder::new(layout, lock(&shelf.0).clone());
        let first = builder.shape_of(0, group.clone())?;
        let mut levels = Self {
            layout,
            group,
            shelf,
            builder,
            levels: Vec::new(),
            links: Vec::new(),
            level_numbers: FastMap::default(),
            link_numbers: FastMap::default(),
            steps: Steps::default(),
            spare_steps: Vec::new(),
            last_stabilizers: FastMap::default(),
            room: 0,
        };
        // The first step of the first level is the identity.
        levels.level_of(first)?;
        levels.room = ROOM.max(4 * levels.builder.bytes);
        Ok(levels)
    }

    #[inline(always)]
    pub(super) fn has_spare_steps(&self) -> bool {
        !self.spare_steps.is_empty()
    }

    /// Starts afresh if the levels have outgrown their room, and tells whether it did.
    #[inline]
    pub(super) fn make_room(&mut self) -> Result<bool> {
        let is_full = self.builder.bytes > self.room;
        if is_full {
            self.start_afresh()?;
        }
        Ok(is_full)
    }

    #[cold]
    fn start_afresh(&mut self) -> Result<()> {
        if self.is_current() {
            *lock(&self.shelf.0) = Arc::default();
        }
        self.builder.catalog = Arc::default();
        self.levels.clear();
        self.links.clear();
        self.steps = Steps::default();
        let Builder { work, granted, .. } = self.builder;
        *self = Self::of(self.layout, self.group.clone(), self.shelf.clone())?;
        self.builder.work += work;
        self.builder.granted = granted;
        Ok(())
    }

    fn is_current(&self) -> bool {
        Arc::ptr_eq(&lock(&self.shelf.0), &self.builder.catalog)
    }

    /// A step that takes the `colors` of the block of `level` to their least form. If they have no code, it
    /// is written over one of the two spare steps at `depth`, but not over `in_use`.
    #[cold]
    pub(super) fn new_minimizer(
        &mut self,
        level: u32,
        colors: &[u16],
        depth: usize,
        in_use: u32,
    ) -> Result<u32> {
        let (layout, level) = (self.layout, &mut self.levels[level as usize]);
        let step = if level.has_codes() {
            self.builder.hold(layout.step_bytes() + 32)?;
            self.steps.add(layout)?
        } else {
            while self.spare_steps.len() <= depth {
                self.spare_steps.push([self.steps.add(layout)?, self.steps.add(layout)?]);
            }
            self.spare_steps[depth][usize::from(self.spare_steps[depth][0] == in_use)]
        };
        self.steps.write(
            layout,
            step,
            &inverse(&level.shape.forms.minimizer(layout.radix, &level.shape.stabilizer, colors)),
        );
        level.minimizers.insert(code_of(layout.radix, colors), step);
        self.builder.work += 200 + colors.len() * layout.points.len();
        Ok(step)
    }

    /// The link that leaves `level` for `form`, which is a least form of its block.
    #[inline(never)]
    pub(super) fn link(&mut self, level: u32, form: &[u16]) -> Result<u32> {
        let (own, code) = (&self.levels[level as usize], code_of(self.layout.radix, form));
        if let Some(link) = own.link_of.get(code) {
            return Ok(link);
        }
        let link = self.builder.link(own.number, form)?;
        let address = Arc::as_ptr(&link).addr() as u64;
        if !self.link_numbers.contains_key(&address) {
            // An old catalog keeps its memory until the last search has left it.
            if !self.is_current() {
                self.room = 0;
            }
            self.builder.hold(link.bytes(self.layout))?;
            let to = self.level_of(link.to)?;
            self.link_numbers.insert(address, self.links.len() as u32);
            self.links.push((to, link));
        }
        let (own, number) = (&mut self.levels[level as usize], self.link_numbers[&address]);
        own.link_of.insert(code, number);
        self.builder.bytes += 32 * usize::from(own.has_codes());
        Ok(number)
    }

    /// Generators of the part of the stabilizer of `form` that the level after `link` leaves out.
    pub(super) fn left_out(&mut self, level: u32, link: u32, form: &[u16]) -> Result<&[Images]> {
        let (link, shape) = (&self.links[link as usize].1, &self.levels[level as usize].shape);
        if let Some(generators) = &link.left_out {
            return Ok(generators);
        }
        let key = (level, form.to_vec());
        if !self.last_stabilizers.contains_key(&key) {
            let stabilizer = self.builder.stabilizer(shape, form, &link.orbit)?;
            let generators = Vec::from_iter(stabilizer.generators().cloned());
            let bytes = (generators.len() + 2) * (4 * stabilizer.points + 40);
            self.builder.hold(bytes)?;
            self.last_stabilizers.insert(key.clone(), generators);
        }
        Ok(&self.last_stabilizers[&key])
    }

    /// The level of the shape of this `number`.
    fn level_of(&mut self, number: usize) -> Result<u32> {
        if let Some(&level) = self.level_numbers.get(&(number as u64)) {
            return Ok(level);
        }
        let level = Level::new(self.layout, self.builder.shape(number), number, &mut self.steps)?;
        self.builder.bytes += level.bytes(self.layout);
        self.builder.work += WORK_PER_BYTE * level.steps.len() * self.layout.step_bytes();
        self.level_numbers.insert(number as u64, self.levels.len() as u32);
        self.levels.push(level);
        Ok(self.levels.len() as u32 - 1)
    }
}
