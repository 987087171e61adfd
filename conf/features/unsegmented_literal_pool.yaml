# 40 features that hold those of unsegmented_literal; use with select=forward18.
name: unsegmented_literal_pool
columns: [unsegmented_literal]
