package jumpnb

import "github.com/jumprisk/jumprisk/jumpnb/papers/xiaozhou"

// XiaoZhou is the study of Xiao and Zhou, "The Decomposition of Jump Risks in Individual Stock Returns".
func XiaoZhou(s *Sample) *xiaozhou.Study { return xiaozhou.New(s) }
