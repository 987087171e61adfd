# The earlier name of unsegmented_paper.
defaults: [unsegmented_paper, _self_]
name: unsegmented_literal
