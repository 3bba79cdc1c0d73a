"""Orange3-Tendency: are there clusters, how many, and which rows belong where?"""
