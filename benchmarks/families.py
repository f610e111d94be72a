"""The real graphs by kind. Graphs of one kind are alike, so they are left out together."""

FAMILIES = {
    "citations and links": "acm_papers citeseer cora cora_full diplomatic_cables journals wiki"
    " wikispeedia",
    "similarities": "activity_knn brain_functional digits_knn flavor_network letters_knn"
    " reuters_knn sp500_stocks",
    "two modes": "classic3_doc_term dblp_author_venue film_actor",
    "online friends": "blogcatalog facebook_pages fb100_reed fb_0 fb_1684 fb_348 fb_686"
    " twitter_ego_1 twitter_ego_2",
    "politics": "french_blogs polblogs polbooks us_politicians_retweets",
    "contacts": "aucs_department dolphins email_eu_core football office_contacts pira_brigades"
    " school_high uk_faculty",
    "biology": "diseasome ecoli_metabolites fly_larva ppi_gavin ppi_human_string ppi_krogan_core_w",
    "geography": "country_borders europe_power_grid internet_as metal_trade openflights"
    " world_migration",
    "products and authors": "amazon_sub dblp_sub",
    "software and words": "colexification jdk_classes lucene_classes",
}
FAMILY_OF = {name: family for family, names in FAMILIES.items() for name in names.split()}
