//! What a symmetry does to a coloring.

use super::coloring::Coloring;
use super::packing::Packing;
use crate::base::error::{Result, below, same_length};
use crate::groups::symmetry::Symmetry;

impl Symmetry {
    /// The image of `coloring`, in time linear in the sites.
    ///
    /// # Errors
    /// [`WrongLength`](crate::Error::WrongLength) for another number of sites, or
    /// [`OutOfRange`](crate::Error::OutOfRange) for a color that the color permutation lacks.
    pub fn apply(&self, coloring: &Coloring) -> Result<Coloring> {
        same_length("the coloring", coloring.len(), self.sites.degree())?;
        let colors = coloring.digits();
        let degree = self.color_degree().unwrap_or(coloring.packing.radix() as usize);
        for (site, &color) in colors.iter().enumerate() {
            below(format_args!("the color of site {site}"), color.into(), degree)?;
        }
        let mut image = vec![0; colors.len()];
        for (site, &color) in colors.iter().enumerate() {
            image[usize::from(self.sites.images[site])] = self.recolor(site, color);
        }
        Ok(Coloring::pack(Packing::new(image.len(), degree), &image))
    }
}
