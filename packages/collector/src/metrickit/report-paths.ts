// Where each field of a `MetricReport` stood in an `MXMetricPayload`, so that both give the same metrics.

const EXITS = {
  normal: 'NormalApp',
  memoryLimit: 'MemoryResourceLimit',
  highCPU: 'CPUResourceLimit',
  systemPressure: 'MemoryPressure',
  badAccess: 'BadAccess',
  abnormal: 'Abnormal',
  illegalInstruction: 'IllegalInstruction',
  watchdog: 'AppWatchdog',
  fileLock: 'SuspendedWithLockedFile',
  taskTimeout: 'BackgroundTaskAssertionTimeout',
};

const PATHS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    timeToFirstDraw: 'applicationLaunch.timeToFirstDraw',
    optimizedTimeToFirstDraw: 'applicationLaunch.optimizedTimeToFirstDraw',
    applicationResumeTime: 'applicationLaunch.resumeTime',
    extendedLaunch: 'applicationLaunch.extendedLaunch',
    hangTime: 'applicationResponsiveness.appHangTime',
    'hitchTime.ratio': 'animation.hitchTimeRatio',
    'hitchTime.totalHitchTime': 'animation.cumulativeHitchTime',
    'hitchTime.totalAnimationTime': 'animation.cumulativeAnimationTime',
    'scrollHitchTime.ratio': 'animation.scrollHitchTimeRatio',
    totalForegroundTime: 'applicationTime.cumulativeForegroundTime',
    totalBackgroundTime: 'applicationTime.cumulativeBackgroundTime',
    totalBackgroundAudioTime: 'applicationTime.cumulativeBackgroundAudioTime',
    totalBackgroundLocationTime: 'applicationTime.cumulativeBackgroundLocationTime',
    cpuTime: 'cpu.cumulativeCPUTime',
    cpuInstructionsCount: 'cpu.cumulativeCPUInstructions',
    gpuTime: 'gpu.cumulativeGPUTime',
    peakMemory: 'memory.peakMemoryUsage',
    suspendedMemory: 'memory.averageSuspendedMemory',
    pixelLuminance: 'display.averagePixelLuminance',
    logicalDiskWrites: 'diskIO.cumulativeLogicalWrites',
    totalWiFiUpload: 'networkTransfer.cumulativeWifiUpload',
    totalWiFiDownload: 'networkTransfer.cumulativeWifiDownload',
    totalCellularUpload: 'networkTransfer.cumulativeCellularUpload',
    totalCellularDownload: 'networkTransfer.cumulativeCellularDownload',
    cellularConditionTime: 'cellularCondition.cellConditionTime',
    'locationActivityTime.bestAccuracyForNavigation': 'locationActivity.cumulativeBestAccuracyForNavigationTime',
    'locationActivityTime.bestAccuracy': 'locationActivity.cumulativeBestAccuracyTime',
    'locationActivityTime.tenMeters': 'locationActivity.cumulativeNearestTenMetersAccuracyTime',
    'locationActivityTime.oneHundredMeter': 'locationActivity.cumulativeHundredMetersAccuracyTime',
    'locationActivityTime.oneKilometer': 'locationActivity.cumulativeKilometerAccuracyTime',
    'locationActivityTime.threeKilometers': 'locationActivity.cumulativeThreeKilometersAccuracyTime',
    'locationActivityTime.reducedAccuracy': 'locationActivity.cumulativeReducedAccuracyTime',
    'totalFileCount.binaryFileCount': 'diskSpaceUsage.totalBinaryFileCount',
    'totalFileCount.dataFileCount': 'diskSpaceUsage.totalDataFileCount',
    'totalFileSize.binaryFileSize': 'diskSpaceUsage.totalBinaryFileSize',
    'totalFileSize.dataFileSize': 'diskSpaceUsage.totalDataFileSize',
    'totalFileSize.cacheFolderSize': 'diskSpaceUsage.totalCacheFolderSize',
    'totalFileSize.cloneSize': 'diskSpaceUsage.totalCloneSize',
    'totalDiskSpaceCapacity.capacity': 'diskSpaceUsage.totalDiskSpaceCapacity',
    'totalDiskSpaceCapacity.spaceUsed': 'diskSpaceUsage.totalDiskSpaceUsedSize',
    'signpostInterval.totalCount': 'signpost.totalSignpostCount',
    'signpostInterval.signpostDuration': 'signpost.intervalData.durations',
    'signpostInterval.cpuTime': 'signpost.intervalData.cumulativeCPUTime',
    'signpostInterval.averageMemory': 'signpost.intervalData.averageMemory',
    'signpostInterval.logicalWrites': 'signpost.intervalData.cumulativeLogicalWrites',
    'signpostInterval.hitchTimeRatio': 'signpost.intervalData.cumulativeHitchTimeRatio',
    'signpostInterval.totalHitchTime': 'signpost.intervalData.cumulativeHitchTime',
    'signpostInterval.totalAnimationTime': 'signpost.intervalData.cumulativeAnimationTime',
    'metalFrameRate.frameCount': 'metalFrameRate.cumulativeFrameCount',
    'metalFrameRate.activeDrawingDuration': 'metalFrameRate.cumulativeActiveDrawingDuration',
  }).concat(
    ['foreground', 'background'].flatMap((state) =>
      Object.entries(EXITS).map(([reason, old]): [string, string] => [
        `${state}Termination.${reason}TerminationCount`,
        `applicationExit.${state}ExitData.cumulative${old}ExitCount`,
      ]),
    ),
  ),
);

/** A field that no payload had keeps its own path. A metric's only field adds nothing to its name. */
export function payloadPathOf(key: string, field: string): string[] {
  const metric = key.replace(/Metric$/, '');
  const path = field === 'value' || field === 'histogram' ? [metric] : [metric, field];
  return PATHS.get(path.join('.'))?.split('.') ?? path;
}
