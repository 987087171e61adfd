name: none
estimator: null
