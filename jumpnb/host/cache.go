package host

import "github.com/jumprisk/jumprisk/jumpnb/internal/cache"

// CacheEntry is one stored result: its Path, its size in Bytes, and when it was LastUsed.
type CacheEntry = cache.Entry

// CacheEntries lists what the cache holds, the least recently used first. Any of them can be deleted.
func CacheEntries() ([]CacheEntry, error) { return cache.Entries() }

// CacheFolder returns the cache's folder, or "" if the cache is off.
func CacheFolder() string { return cache.Folder() }
