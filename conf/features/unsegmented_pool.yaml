# 40 features that hold the printed 18; use with select=forward18.
name: unsegmented_pool
columns: [unsegmented_pool]
