//! Quantified circuits, gate for gate as they were written.

use rustc_hash::FxHashSet;

use super::ReadError;

/// A quantified circuit. Wires count from 1: the prefix's variables in order, the variables of
/// quantifier gates, and then the gates, each after its inputs.
///
/// A quantifier gate may bind any variable, and then shadows an outer binding. A variable of a
/// quantifier gate is free wherever no gate binds it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Netlist {
    /// Alternating, non-empty blocks as (universal, size); free variables come first.
    pub prefix: Vec<(bool, usize)>,
    /// One name for each variable.
    pub names: Vec<String>,
    /// For each gate: its kind, its length and that many signed wires.
    pub gates: Vec<i32>,
    pub output: i32,
    pub free_count: usize,
    pub is_prenex: bool,
    /// What the reader accepted but the user should hear of.
    pub remarks: Vec<String>,
}

/// The kinds of gate in a [`Netlist`].
pub mod gate {
    pub const AND: i32 = 0;
    pub const OR: i32 = 1;
    /// Of exactly two inputs.
    pub const XOR: i32 = 2;
    pub const ITE: i32 = 3;
    pub const EXISTS: i32 = 4;
    pub const FORALL: i32 = 5;
}

impl Netlist {
    /// Checks the parts and normalises the prefix.
    pub fn new(
        prefix: Vec<(bool, usize)>,
        names: Vec<String>,
        gates: Vec<i32>,
        output: i32,
    ) -> Result<Self, ReadError> {
        let bound = prefix.iter().fold(0, |sum: usize, &(_, size)| sum.saturating_add(size));
        if bound > names.len() {
            return Err(ReadError::new("the prefix has more variables than there are names"));
        }
        let mut seen = FxHashSet::default();
        if let Some(name) = names.iter().find(|name| !seen.insert(name.as_str())) {
            return Err(ReadError::new(format!("variable '{name}' is bound twice")));
        }
        let within = |wire: i32, last: usize| (1..=last).contains(&(wire.unsigned_abs() as usize));
        let mut wires = names.len();
        let mut is_prenex = bound == names.len();
        let mut rest = &gates[..];
        while !rest.is_empty() {
            let fault = |cause: &str| ReadError::new(format!("gate {}: {cause}", wires + 1));
            let (kind, inputs) = take_gate(&mut rest).ok_or_else(|| fault("it is cut off"))?;
            check_arity(kind, inputs.len()).map_err(fault)?;
            if !inputs.iter().all(|&wire| within(wire, wires)) {
                return Err(fault("an input is not an earlier wire"));
            }
            if kind >= gate::EXISTS {
                is_prenex = false;
                if !inputs[..inputs.len() - 1].iter().all(|&v| v > 0 && within(v, names.len())) {
                    return Err(fault("a quantifier binds variables only"));
                }
            }
            wires += 1;
        }
        if !within(output, wires) {
            return Err(ReadError::new("the output is not a wire"));
        }
        Ok(Self { prefix: merged(prefix), names, gates, output, is_prenex, ..Self::default() })
    }

    /// Each gate as (kind, inputs); the first is wire `names.len() + 1`.
    pub fn iter_gates(&self) -> impl Iterator<Item = (i32, &[i32])> {
        let mut rest = &self.gates[..];
        std::iter::from_fn(move || take_gate(&mut rest))
    }
}

fn take_gate<'a>(gates: &mut &'a [i32]) -> Option<(i32, &'a [i32])> {
    let (&[kind, length], rest) = gates.split_first_chunk()?;
    let (inputs, rest) = rest.split_at_checked(usize::try_from(length).ok()?)?;
    *gates = rest;
    Some((kind, inputs))
}

pub(super) fn check_arity(kind: i32, length: usize) -> Result<(), &'static str> {
    match kind {
        gate::XOR if length != 2 => Err("xor takes two inputs"),
        gate::ITE if length != 3 => Err("ite takes three inputs"),
        gate::EXISTS | gate::FORALL if length == 0 => Err("a quantifier needs a body"),
        gate::AND..=gate::FORALL => Ok(()),
        _ => Err("its kind is unknown"),
    }
}

/// The same prefix in alternating, non-empty blocks.
pub(super) fn merged(blocks: impl IntoIterator<Item = (bool, usize)>) -> Vec<(bool, usize)> {
    let mut prefix: Vec<(bool, usize)> = Vec::new();
    for (universal, size) in blocks.into_iter().filter(|&(_, size)| size > 0) {
        match prefix.last_mut() {
            Some((kind, total)) if *kind == universal => *total += size,
            _ => prefix.push((universal, size)),
        }
    }
    prefix
}

#[cfg(test)]
mod tests {
    use super::*;

    fn over_x(gates: &[i32], output: i32) -> Result<Netlist, ReadError> {
        Netlist::new(vec![(false, 0), (true, 1)], vec!["x".into()], gates.to_vec(), output)
    }

    #[test]
    fn gates_come_back_as_they_were_given() {
        let netlist = over_x(&[gate::OR, 0, gate::XOR, 2, -1, 2], -3).unwrap();
        assert_eq!(netlist.prefix, [(true, 1)]);
        assert!(netlist.is_prenex);
        let gates: Vec<_> = netlist.iter_gates().collect();
        assert_eq!(gates, [(gate::OR, &[][..]), (gate::XOR, &[-1, 2])]);
    }

    #[test]
    fn malformed_gates_are_refused() {
        let faulty: [&[i32]; 8] = [
            &[0],
            &[0, -1],
            &[0, 2, 1],
            &[0, 1, 2],
            &[0, 1, 0],
            &[2, 1, 1],
            &[4, 2, -1, 1],
            &[6, 0],
        ];
        for gates in faulty {
            assert!(over_x(gates, 1).is_err(), "{gates:?}");
        }
        assert!(over_x(&[], 2).is_err());
    }
}
