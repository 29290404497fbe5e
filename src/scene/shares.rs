//! Dealing personalities out by share.

use std::sync::Arc;

/// Deals by Webster's method. Each takes its share as nearly as whole agents allow, whatever the seed, and one more
/// agent changes nobody else's.
pub(crate) struct Dealer<'a> {
    shares: &'a [(Arc<str>, f64)],
    dealt: Vec<usize>,
}

impl<'a> Dealer<'a> {
    /// `held` are the personalities of those that have one already.
    pub fn new<'h>(shares: &'a [(Arc<str>, f64)], held: impl IntoIterator<Item = &'h str>) -> Self {
        let mut dealer = Self { shares, dealt: vec![0; shares.len()] };
        for name in held {
            dealer.find(name).into_iter().for_each(|nth| dealer.dealt[nth] += 1);
        }
        dealer
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.shares.iter().position(|(known, _)| **known == *name)
    }

    /// `None` if there are no shares.
    pub fn deal(&mut self) -> Option<&'a Arc<str>> {
        let claim = |&nth: &usize| (self.shares[nth].1 / (2 * self.dealt[nth] + 1) as f64).to_bits();
        let nth = (0..self.shares.len()).rev().max_by_key(claim)?;
        self.dealt[nth] += 1;
        Some(&self.shares[nth].0)
    }

    /// What each of these should have instead. As many as can keep the one that they have, the eldest first.
    pub fn deal_again(shares: &'a [(Arc<str>, f64)], held: &[&str]) -> Vec<Option<&'a Arc<str>>> {
        let mut left = Self::new(shares, []);
        held.iter().for_each(|_| _ = left.deal());
        let mut take = |wanted: Option<&str>| {
            let nth = wanted.map_or_else(|| left.dealt.iter().position(|left| *left > 0), |name| left.find(name))?;
            left.dealt[nth] = left.dealt[nth].checked_sub(1)?;
            Some(&shares[nth].0)
        };
        let kept: Vec<_> = held.iter().map(|name| take(Some(name))).collect();
        kept.into_iter().map(|kept| kept.or_else(|| take(None))).collect()
    }
}
