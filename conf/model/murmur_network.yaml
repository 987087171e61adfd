# Abnormal if there is a systolic or a diastolic murmur. docs/model-card.md gives the reasons.
name: murmur_network
estimator:
  _target_: pcgbench.learning.murmur_network.MurmurNetwork
  findings:
    # Real murmurs count as systolic, as all but one of CirCor's are.
    systolic: [abnormal, rerecorded_abnormal, levelled_abnormal, systolic, levelled_systolic, continuous]
    diastolic: [regurgitation, stenosis, continuous]
  shares:
    normal: 1.0
    rerecorded_normal: 1.2
    levelled: 0.3
    abnormal: 0.5
    rerecorded_abnormal: 0.5
    levelled_abnormal: 0.1
    systolic: 0.4
    levelled_systolic: 0.1
    regurgitation: 0.2
    stenosis: 0.3
    continuous: 0.2
  # Populations of the 2016 corpus in which an abnormal recording need not have a murmur.
  without_murmurs: [a, b, d, e, f]
  bands: 3
  training: {hidden: 24, members: 4, steps: 2500, rate: 0.004, decay: 0.3, jitter: 0.5}
