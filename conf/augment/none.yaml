name: none
kinds: []
