import 'meterkit/register';
import assert from 'node:assert/strict';
import { Controller, Get, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { metrics } from '@opentelemetry/api';
import { Bucket, MeterProvider } from 'meterkit';
import { createDashboardHandler } from 'meterkit/dashboard';
import { start } from 'meterkit/node';

assert.ok(metrics.getMeterProvider() instanceof MeterProvider, 'The preload has not run');
const orders = metrics.getMeter('shop').createCounter('orders');
const price = new Bucket('shop').intMetric('price');

@Controller()
class ShopController {
  @Get('order')
  order(): object {
    orders.add(1);
    price.record(5);
    return {};
  }

  @Get('exit')
  exit(): void {
    process.exit(0);
  }
}

@Controller('shops/:shop')
class StockController {
  @Get('stock/:item')
  stock(): object {
    return {};
  }
}

@Module({ controllers: [ShopController, StockController] })
class ShopModule {}

const app = await NestFactory.create(ShopModule);
app.use('/api/dashboard', createDashboardHandler({ store: start().store }));
await app.enableShutdownHooks().listen(Number(process.env.PORT), '127.0.0.1');
