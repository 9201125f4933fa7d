# The figures of
# "Entropic Mirror Monte Carlo" by Cherradi, Janati El Idrissi, Durmus, Le Corff, Petetin and Stoehr.
# Targets and samplers are named by their labels in the study files beside this one; Gallery lists the kinds.
notes:
  - The printed reading follows the paper's text. The stabilised one is inferred from the published numbers; the
    authors' code was not available.
anchors:
  - &evolution
    kind: FRAMES
    targets: [gm4 d=10, gm2 d=10, gm25 d=10, gm25 d=20]
    caption: Draws of the proposal in the first two coordinates, for one seed. At λ = 1 no kernel runs, and the
      iterations grow to the same cost.
  - &curves
    kind: CURVES
    caption: Means over seeds, with 95% bands where there are several. The dashed line is what exact draws score.
  - &ula
    - {sampler: ula lambda=0.5, label: λ = 0.5, panel: ULA}
    - {sampler: ula lambda=0.8, label: λ = 0.8, panel: ULA}
    - {sampler: ula lambda=1, label: λ = 1, panel: ULA}
  - &rw
    - {sampler: rw lambda=0.5, label: λ = 0.5, panel: random walk}
    - {sampler: rw lambda=0.8, label: λ = 0.8, panel: random walk}
    - {sampler: rw lambda=1, label: λ = 1, panel: random walk}
figures:
  - title: Mirror descent, exact and sampled
    kind: FRAMES
    targets: [bimodal]
    mirror: {from: -5, to: 15}
    series:
      - {sampler: em2c lambda=1, label: "sampled, λ = 1"}
      - {sampler: em2c lambda=0.8, label: "EM2C, λ = 0.8"}
    caption: The paper's Figure 1. The top row is the exact mirror map, and the second the same step from 5,000 draws,
      as histograms of at most 1,000. The third row, which the paper does not have, adds EM2C's exploration. The paper
      does not give its exponent or its start; these are ε = 0.8 and N(0, 1).
  - title: The mixture targets
    kind: REFERENCE
    targets: [gm2 d=10, gm4 d=10, gm25 d=10]
    series: [{sampler: ula lambda=0.8, label: ""}]
    caption: Exact draws of one planar block. Each target is a product of such blocks.
  - {<<: *evolution, title: Proposals with the ULA kernel, series: *ula}
  - {<<: *evolution, title: Proposals with the random walk kernel, series: *rw}
  - <<: *curves
    title: Sliced Wasserstein distance by iteration
    targets: [gm4 d=10, gm2 d=10, gm2 d=20, gm25 d=10, gm25 d=20]
    series:
      - {sampler: rw lambda=0.5, label: λ = 0.5, panel: random walk}
      - {sampler: rw lambda=0.8, label: λ = 0.8, panel: random walk}
      - {sampler: rw lambda=1, label: λ = 1, panel: random walk}
      - {sampler: ula lambda=0.5, label: λ = 0.5, panel: ULA}
      - {sampler: ula lambda=0.8, label: λ = 0.8, panel: ULA}
      - {sampler: ula lambda=1, label: λ = 1, panel: ULA}
  - title: A single ULA chain
    kind: FRAMES_BY_COST
    targets: [gm4 d=10]
    series: [{sampler: one ula chain, label: ULA}]
    caption: The states that one chain has visited after so many evaluations, thinned, in the first two coordinates.
  - <<: *curves
    title: Sliced Wasserstein distance by iteration
    targets: [gm d=200]
    series: [{sampler: em2c, label: EM2C}]
  - title: Final draws
    kind: DRAWS
    targets: [gm d=200]
    series: [{sampler: em2c, label: EM2C}]
    caption: Draws of the proposal in the first two coordinates, which are those in which the modes differ.
  - title: The samplers side by side
    kind: START_AND_DRAWS
    targets: [dual-moons, two-rings]
    series:
      - {sampler: rw, label: RW}
      - {sampler: nuts, label: NUTS}
      - {sampler: ais, label: AIS}
      - {sampler: digs, label: DiGS}
      - {sampler: em2c, label: EM2C}
    caption: The start, and the final draws of one seed.
  - title: Proposals of the flow
    kind: FRAMES
    targets: [dual-moons, two-rings]
    series:
      - {sampler: em2c lambda=1, label: λ = 1}
      - {sampler: em2c, label: λ = 0.8}
    caption: Draws of the flow for one seed. The stabilised reading resamples them by their weights, as the paper's
      figure does, and the printed reading does not.
