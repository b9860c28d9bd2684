"""The paper's CCM receivers: the two JIO versions, the batch design, and the baselines that it cites."""
