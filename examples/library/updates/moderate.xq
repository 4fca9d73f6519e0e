delete nodes //review[contains(., "rope")]
