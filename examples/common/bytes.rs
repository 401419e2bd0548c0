//! The value of the option `--memory`.

/// Reads `512M`, `1.5 GiB`, `8g` or plain bytes. Every unit is a power of 1,024, as in Slurm.
pub fn parse(text: &str) -> Result<u64, String> {
    let text = text.trim().to_ascii_uppercase();
    let (amount, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
    let power = ["", "K", "M", "G", "T", "P"].iter().position(|&known| known == unit);
    match (amount.trim().parse::<f64>(), power) {
        (Ok(amount @ 0.0..), Some(power)) => Ok((amount * 1024f64.powi(power as i32)) as u64),
        _ => Err("write a size such as 512M or 8G".to_owned()),
    }
}
