# The 18 features as Zabihi et al. 2016 print them.
name: unsegmented_printed
columns: [unsegmented_printed]
