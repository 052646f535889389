//! GSAT and WalkSAT.
