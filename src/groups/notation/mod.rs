//! Reading permutations and groups from pasted text. Text with two readings is refused, because a
//! guess could be silently wrong.

mod brackets;
mod single;
mod symmetries;
mod whole;
mod wrapping;

/// Why some cycles are no permutation.
enum Repeat {
    InOneCycle(usize),
    InTwoCycles,
}

const OVERLAP: &str = "a point stands in two cycles, and their product can be read from the left \
    or from the right. Write disjoint cycles";

/// The images of `cycles`, whose `degree` points count from `origin`.
fn images_of(cycles: &[Vec<usize>], origin: usize, degree: usize) -> Result<Vec<usize>, Repeat> {
    let mut images: Vec<usize> = (0..degree).collect();
    let mut cycle_of = vec![None; degree];
    for (number, cycle) in cycles.iter().enumerate() {
        for (&point, &image) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
            match cycle_of[point - origin].replace(number) {
                None => images[point - origin] = image - origin,
                Some(other) if other != number => return Err(Repeat::InTwoCycles),
                Some(_) => return Err(Repeat::InOneCycle(point)),
            }
        }
    }
    Ok(images)
}
