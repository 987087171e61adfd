# The earlier name of unsegmented_hybrid.
defaults: [unsegmented_hybrid, _self_]
name: unsegmented_printed
